import { clip } from "../../base/format";
import type { CorsFault } from "./cors";
import { doctorFinding, type DoctorFinding, type Examination, type Rung } from "./examination";

export const allowOrigin = (origin: string): string => `Access-Control-Allow-Origin: ${origin}`;

export const headerNotAllowed =
  (note = "") =>
  (names: string): DoctorFinding =>
    doctorFinding(
      "Preflight",
      "cors/header-not-allowed",
      `The preflight does not allow ${names}, so a browser sends no request that carries ${names.includes(",") ? "them" : "it"}.${note}`,
      `Add to the answer to OPTIONS, beside the names already there: Access-Control-Allow-Headers: ${names}`,
    );

export const headerNotExposed =
  (certainty: DoctorFinding["certainty"]) =>
  (names: string): DoctorFinding =>
    doctorFinding(
      "Response headers",
      "cors/header-not-exposed",
      certainty === "proved"
        ? `The server sends ${names} but does not expose it, so a page cannot read it.`
        : `The server's answers call for ${names}, but this page sees none. It is probably sent and not exposed.`,
      `Add to every response: Access-Control-Expose-Headers: ${names}`,
      { certainty },
    );

const methodNotAllowed = (method: string): DoctorFinding =>
  doctorFinding(
    "Close",
    "cors/method-not-allowed",
    `The preflight does not allow ${method}, so a page cannot end its session.`,
    `Add to the answer to OPTIONS, in capitals, beside the methods already there: Access-Control-Allow-Methods: ${method}`,
  );

/** A page cannot tell a DELETE that was never sent from one whose answer it may not read. */
export const deleteBlocked = (origin: string): DoctorFinding => {
  const finding = methodNotAllowed("DELETE");
  return {
    ...finding,
    message:
      "The browser blocks the DELETE that ends a session. Either the preflight does not allow DELETE, or the answer lacks Access-Control-Allow-Origin.",
    fix: `Answer DELETE with ${allowOrigin(origin)}. ${finding.fix}`,
  };
};

export const preflightRejected = (origin: string, how: string): DoctorFinding =>
  doctorFinding(
    "Preflight",
    "cors/preflight-rejected",
    `${how} A preflight must succeed without credentials: a browser never sends any with it, so signing in cannot help.`,
    `Answer OPTIONS with 204, before authentication and routing, and with ${allowOrigin(origin)}`,
  );

export const preflightRedirected = (to: string): DoctorFinding =>
  doctorFinding(
    "Preflight",
    "cors/preflight-redirected",
    "The server redirects the preflight (OPTIONS), and a browser never follows that.",
    `Connect to ${clip(to, 300)} instead, or answer OPTIONS with 204 at this URL.`,
  );

export const missingOn = (origin: string, isError: boolean, what: string): DoctorFinding =>
  doctorFinding(
    "Response headers",
    isError ? "cors/missing-on-error" : "cors/missing-on-response",
    `Access-Control-Allow-Origin is missing from ${what}, so a page sees only a network failure.`,
    `Set CORS headers before authentication and the routes, so that every response has ${allowOrigin(origin)}`,
  );

/** Words a fault that real headers proved. `location` is where a redirect leads. */
export function reportFault(exam: Examination, fault: CorsFault, rung: Rung, seq: number, location = ""): void {
  const { origin, credentials } = exam.options;
  const say = (message: string, fix: string) => exam.report(doctorFinding(rung, fault.id, message, fix), seq);
  const value = "value" in fault ? `"${clip(fault.value, 200)}"` : "";
  switch (fault.id) {
    case "cors/no-allow-origin":
      return say(
        `The server is up, but its ${rung === "Preflight" ? "answer to OPTIONS" : "response"} has no Access-Control-Allow-Origin for ${origin}.`,
        `Add to every response, that to OPTIONS included: ${allowOrigin(origin)}`,
      );
    case "cors/origin-mismatch": {
      const slash = fault.value === `${origin}/` ? " An origin has no trailing slash." : "";
      return say(
        `Access-Control-Allow-Origin is ${value}, not ${origin}.${slash}`,
        `Send this page ${allowOrigin(origin)}`,
      );
    }
    case "cors/multiple-origins":
      return say(
        `Access-Control-Allow-Origin is ${value}: a list, or a header that is sent twice. A browser takes one value.`,
        `Set it in one place, the server or its proxy, to the caller's origin alone: ${allowOrigin(origin)}`,
      );
    case "cors/wildcard-with-credentials":
      return say("Access-Control-Allow-Origin is *, which does not count with cookies.", `Send ${allowOrigin(origin)}`);
    case "cors/credentials-not-allowed":
      return say("The server does not allow requests with cookies.", "Send Access-Control-Allow-Credentials: true");
    case "cors/invalid-list":
      return say(
        `The preflight lists ${value}, which is not a name, so a browser rejects the whole list.`,
        "Separate the names in Access-Control-Allow-Headers and Access-Control-Allow-Methods with commas, without quotes.",
      );
    case "cors/preflight-rejected":
      return exam.report(
        preflightRejected(origin, `The server answers the preflight (OPTIONS) with ${fault.status || "nothing"}.`),
        seq,
      );
    case "cors/preflight-redirected":
      return exam.report(preflightRedirected(location), seq);
    case "cors/method-not-allowed":
      return exam.report(methodNotAllowed(fault.name), seq);
    case "cors/wildcard-authorization":
      return say(
        "Access-Control-Allow-Headers is *, which by the Fetch standard leaves out Authorization. Chrome, Firefox and WebKit still accept it.",
        "Name it: Access-Control-Allow-Headers: *, Authorization",
      );
    case "cors/header-not-allowed": {
      const pattern = fault.listed.find((name) => name.length > 1 && name.endsWith("*"));
      const wildcard = credentials && fault.listed.includes("*") ? " With cookies, * is not a wildcard." : "";
      const note = pattern ? ` ${clip(pattern, 60)} is read as a name, not as a pattern.` : wildcard;
      return exam.reportName(fault.name, headerNotAllowed(note), seq);
    }
  }
}
