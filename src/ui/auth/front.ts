import type { Saved, SignInFront } from "../../core/auth/model";
import { onAbort } from "../../core/wait";
import { records } from "../storage/records";

/** How the answer comes back from oauth-callback.html. A channel, since COOP can cut a popup off from its opener. */
function answerTo(state: string | null, signal: AbortSignal): Promise<URLSearchParams> {
  const channel = new BroadcastChannel("mcp-loupe/oauth");
  return new Promise<URLSearchParams>((resolve, reject) => {
    onAbort(signal, () => reject(signal.reason));
    channel.onmessage = ({ data: { answer } }: MessageEvent<{ answer?: string }>) => {
      const query = new URLSearchParams(answer);
      // Another state is another tab's sign-in. None at all is a fault, which the core names.
      if (!answer || (query.get("state") ?? state) !== state) return;
      channel.postMessage({ taken: answer });
      resolve(query);
    };
  }).finally(() => channel.close());
}

/** Removes a saved server's tokens from lasting storage. */
export const forgetCredentials = (serverId: string): void => records.remove(`oauth/${serverId}`);

/** This browser tab's storage, and lasting storage too if the user wants secrets remembered. */
function credentialStore(serverId: string, remembers: () => boolean): SignInFront["store"] {
  const tabKey = (serverUrl: string) => `mcp-loupe/oauth/${serverUrl}`;
  return {
    read(serverUrl) {
      const lasting = records.read(`oauth/${serverId}`) as { serverUrl: string; saved: Saved } | undefined;
      if (lasting?.serverUrl === serverUrl) return lasting.saved;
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

export const pageFront = (serverId: string, remembers: () => boolean): SignInFront => ({
  redirectUri: URL.parse("oauth-callback.html", document.baseURI)?.href ?? "",
  needsClick: true,
  store: credentialStore(serverId, remembers),
  authorize(url, signal) {
    // If the click is too long ago, or the popup is blocked, the user follows the link that is shown meanwhile.
    if (navigator.userActivation.isActive) window.open(url, "_blank", "popup,noopener,noreferrer,width=520,height=720");
    return answerTo(url.searchParams.get("state"), signal);
  },
});
