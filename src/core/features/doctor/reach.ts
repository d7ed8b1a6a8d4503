// Why nothing came back at all.
import { NODE } from "../../base/catalogue/node";
import type { Finding } from "../../base/finding";
import { formatDuration } from "../../base/format";
import { isLoopback } from "../../base/web-url";
import { atRung, doctorFinding, LIKELY, type DoctorFinding, type Examination, type NoReply } from "./examination";

const isLocal = (url: URL) =>
  isLoopback(url) || /^(10|192\.168|172\.(1[6-9]|2\d|3[01]))(\.\d+)+$|\.local(host)?$/.test(url.hostname);

export function mixedContent(origin: string, url: URL): DoctorFinding | undefined {
  const isTrusted = /^(https|wss):/.test(url.protocol) || isLoopback(url) || url.hostname.endsWith(".localhost");
  if (!origin.startsWith("https:") || isTrusted) return undefined;
  const message = `A page on HTTPS may not reach ${url.origin}, which is not encrypted (mixed content).`;
  const fix = "Serve it over TLS, reach it as localhost, or connect through the bridge.";
  // A browser that asks for the local-network permission may let these through.
  return doctorFinding("URL", "browser/mixed-content", message, fix, isLocal(url) ? LIKELY : {});
}

/** A failure that Node or the bridge has named. */
export function reportNamed(exam: Examination, failure: Finding): void {
  const isTls = NODE.has(failure.id, "tls");
  if (isTls) exam.reach("Reachable");
  exam.report(atRung(isTls ? "TLS" : "Reachable", failure));
}

export function reportTimeout(exam: Examination, { seq }: Pick<NoReply, "seq">): void {
  const message = `${new URL(exam.url).origin} did not answer within ${formatDuration(exam.options.patienceMs)}.`;
  const fix = "Check for a firewall, a server that hangs, or a proxy that holds responses back.";
  exam.report(doctorFinding("Reachable", "connect/timeout", message, fix), seq);
}

export function markReached(exam: Examination): void {
  exam.reach("Reachable");
  if (/^(https|wss):/.test(exam.url)) exam.reach("TLS");
}

async function browserRefusal(exam: Examination): Promise<DoctorFinding | undefined> {
  const { origin, browser } = exam.options;
  const url = new URL(exam.url);
  if (await browser?.blockedByCsp(url)) {
    return doctorFinding(
      "URL",
      "browser/csp",
      `This page's Content-Security-Policy forbids connections to ${url.origin}. The server was never asked.`,
      `Add to the policy of the page that hosts Loupe: connect-src ${url.origin}`,
    );
  }
  const page = URL.parse(origin);
  if (isLocal(url) && !(page && isLoopback(page)) && (await browser?.localNetworkDenied())) {
    return doctorFinding(
      "Reachable",
      "browser/local-network",
      "The browser denies this page the permission to reach this machine or the local network.",
      "Allow local network access in the site's settings, or run mcp-loupe and use the page that it opens.",
      LIKELY,
    );
  }
  return mixedContent(origin, url);
}

/** Whether anything answers a page's request that CORS does not apply to. If not, reports why. */
export async function isUp(exam: Examination): Promise<boolean> {
  const url = new URL(exam.url.replace(/^ws/, "http"));
  // This mode has to follow redirects, so it leaves out the query, which may hold a key.
  const request = { method: "HEAD", url: url.origin + url.pathname, headers: [], purpose: "is it up, CORS aside" };
  const answer = await exam.probe({ ...request, mode: "no-cors", redirect: "follow" });
  if (!answer.failure) {
    markReached(exam);
    return true;
  }
  const refusal = await browserRefusal(exam);
  const tls = url.protocol === "https:";
  if (refusal) exam.report(refusal, answer.seq);
  else if (answer.timedOut) reportTimeout(exam, answer);
  else {
    const message = `Nothing answers at ${url.origin}, even to a request that needs no CORS. The server is probably down${tls ? ", or the browser does not trust its certificate" : ""}.`;
    const fix = `Start the server, and check the host and port.${tls ? " Open the URL in a tab to see a certificate warning." : ""} A server that sends Cross-Origin-Resource-Policy and no CORS headers looks the same; the bridge tells them apart.`;
    exam.report(atRung("Reachable", NODE.finding("connect/unreachable", message, fix), LIKELY), answer.seq);
  }
  return false;
}
