// A page learns only whether a request failed, so the doctor repeats it with one thing changed at a time.
import type { HeaderList } from "../../base/headers";
import { otherSpelling } from "../../base/web-url";
import { includesName, unsafeNames } from "./cors";
import {
  allowOrigin,
  deleteBlocked,
  headerNotAllowed,
  missingOn,
  preflightRedirected,
  preflightRejected,
} from "./cors-findings";
import { doctorFinding, LIKELY, type Examination, type DoctorRequest } from "./examination";
import { JSON_HEADERS, post, simplePost } from "./messages";
import { reportWrongPath } from "./paths";
import { isUp, markReached } from "./reach";
import type { CorsJudge } from "./walk";

export function judgeFromPage(exam: Examination): CorsJudge {
  const { origin, credentials, headers: own } = exam.options;
  let hasRead = false;

  async function gets(headers: HeaderList, url?: string) {
    const purpose = `with ${unsafeNames(headers).join(", ")}`;
    return !(await exam.probe({ ...post("ping"), url, headers, purpose, headOnly: true })).failure;
  }

  async function redirectOf() {
    const answer = await exam.probe({ ...simplePost("where the redirect leads"), redirect: "follow" });
    return !answer.failure && answer.response.redirected ? answer.response.url : undefined;
  }

  function reportBlocked(message: string, seq?: number) {
    const fix = `Send exactly one value on every response, errors and OPTIONS included: ${allowOrigin(origin)}`;
    exam.report(doctorFinding("Response headers", "cors/origin-blocked", message, fix), seq);
  }

  /** Cookies make CORS stricter, so a request that gets through without them shows that nothing else is wrong. */
  async function blameCookies(seq?: number): Promise<boolean> {
    if (!credentials) return false;
    const probe = { ...post("ping", own), purpose: "without cookies", headOnly: true };
    if ((await exam.probe({ ...probe, credentials: "omit" })).failure) return false;
    markReached(exam);
    const message = "The server lets this page in without cookies, but not with them.";
    const fix = `Turn off "Send cookies" in Settings. Or send Access-Control-Allow-Credentials: true, with no * in any CORS header, and ${allowOrigin(origin)}`;
    exam.report(doctorFinding("Response headers", "cors/credentials-not-allowed", message, fix), seq);
    return true;
  }

  /** Not even the plainest JSON request can be read. */
  async function explainSilence(seq?: number) {
    if (await blameCookies(seq)) return;
    const simple = await exam.probe(simplePost("without a preflight"));
    if (simple.failure) {
      if (!(await isUp(exam)) || (await reportWrongPath(exam, seq))) return;
      const message = `The server is up, but does not let ${origin} read its answers. Access-Control-Allow-Origin is missing, is wrong, or is left off an error such as 401, 403 or 404.${credentials ? " With cookies, it may not be *, and needs Access-Control-Allow-Credentials: true beside it." : ""}`;
      return reportBlocked(message, simple.seq);
    }
    markReached(exam);
    exam.reach("Response headers");
    if (simple.response.type === "opaqueredirect") {
      const to = (await redirectOf()) ?? otherSpelling(exam.url);
      return exam.report({ ...preflightRedirected(to), ...LIKELY }, simple.seq);
    }
    if (simple.response.status === 404 && (await reportWrongPath(exam, simple.seq))) return;
    for (const name of ["MCP-Protocol-Version", "Mcp-Session-Id", "Authorization"])
      if (await gets([[name, "doctor"]])) return exam.reportName("Content-Type", headerNotAllowed(), seq);
    const how =
      "A request without a preflight is answered, and each one with a preflight fails: OPTIONS is probably refused, allows no header, or lists its headers or methods without commas.";
    exam.report({ ...preflightRejected(origin, how), ...LIKELY }, seq);
  }

  async function explain({ method, headers, purpose, url }: DoctorRequest, seq?: number) {
    let control = JSON_HEADERS;
    if (!(await gets(control, url))) {
      control = [...JSON_HEADERS, ...own];
      if (own.length > 0 && (await gets(control, url)))
        reportBlocked(
          "The server is up, but this page cannot read its answer to a request without credentials. Its 401 probably lacks Access-Control-Allow-Origin.",
          seq,
        );
      else if (hasRead) return exam.report({ ...missingOn(origin, true, "the server's errors"), ...LIKELY }, seq);
      else return explainSilence(seq);
    }
    markReached(exam);
    exam.reach("Response headers");
    const passed = control.map(([name]) => name);
    let isExplained = false;
    for (const header of headers.filter(([name]) => !includesName(passed, name))) {
      if (await gets([...control, header], url)) continue;
      isExplained = true;
      exam.reportName(header[0], headerNotAllowed(), seq);
    }
    const lackedCredentials = control.length > headers.length && method === "POST";
    if (isExplained || lackedCredentials) return;
    const what = method === "GET" ? "the answer to GET" : `the answer to ${purpose}`;
    exam.report({ ...(method === "DELETE" ? deleteBlocked(origin) : missingOn(origin, false, what)), ...LIKELY }, seq);
  }

  const ask: CorsJudge["ask"] = async (probe) => {
    const answer = await exam.probe(probe);
    if (!answer.failure) {
      hasRead = true;
      markReached(exam);
      exam.reach("Preflight");
      exam.reach("Response headers");
    } else if (!answer.timedOut) await explain(probe, answer.seq);
    return answer;
  };
  return { ask, checkHeaders: (probe) => ask({ ...probe, headOnly: true }), redirectOf };
}
