import type { SignInFront, SavedSignIn } from "../../../core/client/auth/model";
import { records } from "../../state/storage/records";
import { forgetCredentials } from "../../state/storage/servers";
import type { Tab } from "../../state/tab/tab";
import { popupFront } from "./popup";

/** This browser tab's storage, and lasting storage too if the user wants secrets remembered. */
function credentialStore(serverId: string, remembers: () => boolean): SignInFront["store"] {
  const tabKey = (serverUrl: string) => `mcp-loupe/oauth/${serverUrl}`;
  return {
    read(serverUrl) {
      const lasting = records.read(`oauth/${serverId}`) as { serverUrl: string; saved: SavedSignIn } | undefined;
      if (lasting?.serverUrl === serverUrl && Array.isArray(lasting.saved?.clients)) return lasting.saved;
      try {
        return JSON.parse(sessionStorage.getItem(tabKey(serverUrl)) ?? "{}") as SavedSignIn;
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
export function enableSignIn(tab: Tab): void {
  const { id, view } = tab;
  const { auth } = tab.session;
  const store = credentialStore(id, () => view.getState().rememberSecrets);
  auth.front = { ...popupFront(URL.parse("oauth-callback.html", document.baseURI)?.href ?? ""), store };
  view.subscribe(({ rememberSecrets }, before) => {
    if (rememberSecrets === before.rememberSecrets) return;
    if (rememberSecrets) auth.persist();
    else forgetCredentials(id);
  });
}
