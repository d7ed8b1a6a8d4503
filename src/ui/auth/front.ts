import type { Saved, SignInFront } from "../../core/auth/model";
import { records } from "../storage/records";
import type { Tab } from "../tab/tab";
import { popupFront } from "./popup";

/** Removes a saved server's tokens from lasting storage. */
export const forgetCredentials = (serverId: string): void => records.remove(`oauth/${serverId}`);

/** This browser tab's storage, and lasting storage too if the user wants secrets remembered. */
function credentialStore(serverId: string, remembers: () => boolean): SignInFront["store"] {
  const tabKey = (serverUrl: string) => `mcp-loupe/oauth/${serverUrl}`;
  return {
    read(serverUrl) {
      const lasting = records.read(`oauth/${serverId}`) as { serverUrl: string; saved: Saved } | undefined;
      if (lasting?.serverUrl === serverUrl && Array.isArray(lasting.saved?.clients)) return lasting.saved;
      try {
        return JSON.parse(sessionStorage.getItem(tabKey(serverUrl)) ?? "{}") as Saved;
      } catch {
        return undefined;
      }
    },
    write(serverUrl, saved) {
      const isEmpty = !saved.grant && saved.clients.length === 0;
      if (remembers() && !isEmpty) records.write(`oauth/${serverId}`, { serverUrl, saved });
      else forgetCredentials(serverId);
      try {
        if (isEmpty) sessionStorage.removeItem(tabKey(serverUrl));
        else sessionStorage.setItem(tabKey(serverUrl), JSON.stringify(saved));
      } catch {
        // The credentials are still in memory, and a reload costs one sign-in.
      }
    },
  };
}

/** Lets a tab sign in, and keeps its tokens for as long as the user wants. */
export function enableSignIn({ id, view, session: { auth } }: Tab): void {
  const store = credentialStore(id, () => view.getState().rememberSecrets);
  auth.front = { ...popupFront(URL.parse("oauth-callback.html", document.baseURI)?.href ?? ""), store };
  view.subscribe(({ rememberSecrets }, before) => {
    if (rememberSecrets === before.rememberSecrets) return;
    if (rememberSecrets) auth.persist();
    else forgetCredentials(id);
  });
}
