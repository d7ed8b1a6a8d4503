import { useCallback, useState } from "react";
import { isDpopBound } from "../../../core/client/auth/model";
import { resolveEndpoint } from "../../../core/client/settings/endpoint";
import { diagnose, type Diagnosis, DOCTOR_TIMEOUT_MS } from "../../../core/features/doctor/diagnose";
import type { DoctorFinding } from "../../../core/features/doctor/examination";
import { toFailure, type Failure, type Finding } from "../../../core/base/finding";
import { secretMask } from "../../../core/secrets";
import { headerValue } from "../../../core/base/headers";
import type { HeaderList } from "../../../core/base/headers";
import { bridge } from "../../state/app/pairing";
import { useAsync } from "../../kit/use-async";
import { useTab } from "../../state/tab/context";
import type { Tab } from "../../state/tab/tab";
import { watchBrowser } from "./browser-facts";
import { COMMON } from "../../../core/base/catalogue/common";

export type ShownFinding = Finding & Partial<DoctorFinding>;
type Outcome = { diagnosis?: Diagnosis; findings: ShownFinding[] };

/** All that a browser says, which any finding of the doctor's improves on. */
const isVague = ({ id }: Finding) => id === "connect/fetch-failed" || id === "connect/websocket-refused";
const hasError = (findings: Finding[]) => findings.some(({ severity }) => severity === "error");

/** The token of an earlier sign-in, if it is for this server. The doctor never signs in or renews one. */
function signedIn(tab: Tab, url: string, own: HeaderList): HeaderList {
  const { grant } = tab.session.auth.state.getState();
  const applies = grant && !isDpopBound(grant) && new URL(grant.serverUrl).origin === new URL(url).origin;
  return applies && !headerValue(own, "authorization")
    ? [["Authorization", `Bearer ${grant.tokens.access_token}`]]
    : [];
}

async function examine(tab: Tab, failure: Finding | undefined, signal: AbortSignal): Promise<Outcome> {
  const config = tab.connectedConfig;
  const endpoint = resolveEndpoint(config);
  if (!("url" in endpoint)) return { findings: [] };
  endpoint.headers.push(...((await tab.session.extraHeaders?.()) ?? []));
  endpoint.headers.push(...signedIn(tab, endpoint.url, endpoint.headers));
  const isDirect = config.route === "direct";
  // CORS cannot be why a connection through the bridge failed, and a page of the server's own origin meets none.
  const origin = failure && !isDirect ? new URL(endpoint.url.replace(/^ws/, "http")).origin : location.origin;
  const patienceMs = Math.min(DOCTOR_TIMEOUT_MS, config.timeoutMs);
  // The bridge always keeps cookies.
  const credentials = config.cookies || origin !== location.origin;
  const visit = { ...endpoint, origin, credentials, trace: tab.session.trace, patienceMs, signal };
  const browser = watchBrowser(signal);
  const by = (route: typeof config.route) =>
    diagnose({ ...visit, network: tab.host.networkFor({ ...config, route }), browser });

  let diagnosis = await by(bridge.getState().pipe || !isDirect ? "bridge" : "direct");
  // The bridge may be gone, and it cannot see what the browser itself refuses.
  const bridgeFailed = diagnosis.findings.some(({ id }) => COMMON.has(id, "bridge"));
  const unexplained = failure && isVague(failure) && !hasError(diagnosis.findings);
  if (diagnosis.exact && isDirect && (bridgeFailed || unexplained)) diagnosis = await by("direct");

  if (!failure || (isVague(failure) && hasError(diagnosis.findings)))
    return { diagnosis, findings: diagnosis.findings };
  const others = diagnosis.findings.filter(({ id }) => id !== failure.id);
  const causes = others.filter(({ severity }) => severity === "error");
  const mask = secretMask(endpoint);
  const own = { ...failure, message: mask(failure.message), fix: mask(failure.fix) };
  return { diagnosis, findings: [...causes, own, ...others.slice(causes.length)] };
}

/** Runs the doctor on the tab's server. `findings` include the failure's own, unless that says nothing. */
export function useDiagnosis(failure?: Failure): Outcome & { running: boolean; again: () => void } {
  const tab = useTab();
  const [round, setRound] = useState(0);
  const work = useCallback(
    (signal: AbortSignal) =>
      examine(tab, failure?.finding, signal).catch((error: unknown): Outcome => ({
        findings: [(failure ?? toFailure(error)).finding],
      })),
    // oxlint-disable-next-line react-hooks/exhaustive-deps -- a new round is what runs it again
    [tab, failure, round],
  );
  const done = useAsync(work);
  const again = () => setRound(round + 1);
  if (done) return { ...done, running: false, again };
  return { findings: failure && !isVague(failure.finding) ? [failure.finding] : [], running: true, again };
}
