import type { BrowserFacts } from "../../../core/features/doctor/examination";

/** The names that Chromium has given this permission. A browser rejects those that it does not know. */
const LOCAL_NETWORK = ["local-network-access", "local-network", "loopback-network"];

/** What the browser tells from now until the signal aborts. The document may be somebody else's, so nothing stays on it. */
export function watchBrowser(signal: AbortSignal): BrowserFacts {
  const blockedHosts = new Set<string | undefined>();
  // Firefox keeps no past violations for a ReportingObserver.
  document.addEventListener(
    "securitypolicyviolation",
    ({ blockedURI, disposition, effectiveDirective }) => {
      if (disposition === "enforce" && effectiveDirective === "connect-src") blockedHosts.add(URL.parse(blockedURI)?.host);
    },
    { signal },
  );
  return {
    // No feature test shows this without a server.
    waitsForBody: /\bGecko\/\d/.test(navigator.userAgent),
    blockedByCsp: ({ host }) => blockedHosts.has(host),
    async localNetworkDenied() {
      const asked = LOCAL_NETWORK.map(async (name) => navigator.permissions.query({ name: name as PermissionName }));
      return (await Promise.allSettled(asked)).some((one) => one.status === "fulfilled" && one.value.state === "denied");
    },
  };
}
