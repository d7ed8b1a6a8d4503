import { sleep } from "../../../core/base/wait";
import type { BrowserFacts } from "../../../core/features/doctor/examination";

/** The names that Chromium has given this permission. A browser rejects those that it does not know. */
const LOCAL_NETWORK = ["local-network-access", "local-network", "loopback-network"];

/** Firefox fails the request first, and reports the violation a moment later. */
const VIOLATION_DELAY_MS = 50;

/** What the browser tells from now until the signal aborts. The document may be somebody else's, so nothing stays on it. */
export function watchBrowser(signal: AbortSignal): BrowserFacts {
  const blockedHosts = new Set<string | undefined>();
  document.addEventListener(
    "securitypolicyviolation",
    ({ blockedURI, disposition, effectiveDirective }) => {
      if (disposition === "enforce" && effectiveDirective === "connect-src")
        blockedHosts.add(URL.parse(blockedURI)?.host);
    },
    { signal },
  );
  return {
    // No feature test shows this without a server.
    waitsForBody: /\bGecko\/\d/.test(navigator.userAgent),
    async blockedByCsp({ host }) {
      await sleep(VIOLATION_DELAY_MS, signal);
      return blockedHosts.has(host);
    },
    async localNetworkDenied() {
      const asked = LOCAL_NETWORK.map(async (name) => navigator.permissions.query({ name: name as PermissionName }));
      return (await Promise.allSettled(asked)).some(
        (one) => one.status === "fulfilled" && one.value.state === "denied",
      );
    },
  };
}
