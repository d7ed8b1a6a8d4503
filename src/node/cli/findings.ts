import type { Finding, Severity } from "../../core/finding";
import { printJson } from "../../core/json/print";
import { webUrl } from "../../core/web-url";
import { indent, note, printJsonText, type Style } from "./terminal";

const STYLES: Record<Severity, Style> = { error: "red", warning: "yellow", info: "cyan" };

/** For the findings whose own advice points at the page. */
const FIXES = new Map([
  ["client/timeout", "If the server needs longer, raise --timeout."],
  ["client/input-refused", "Make this call from the page, where you can answer."],
  ["http/unauthorized", 'Give credentials, as in --header "Authorization: Bearer TOKEN", or sign in with OAuth.'],
  ["oauth/no-metadata", "Serve it at one of these, or connect from the page, where you can enter the endpoints."],
  ["list/refused", "Check that the server offers this list."],
]);

/** The one terminal printer for findings. Pass `print` where they are the command's result. */
export function printFindings(findings: Finding[], write = note): void {
  const distinct = new Map(findings.map((finding) => [`${finding.id} ${finding.message}`, finding]));
  for (const { id, severity, message, fix, source, stored, link = "" } of distinct.values()) {
    const [first = "", ...more] = message.split("\n");
    const origin = stored ? "stored in the trace" : source;
    write([STYLES[severity], `${severity}: `], first, ["dim", ` [${id}${origin ? `, ${origin}` : ""}]`]);
    write(indent([...more, FIXES.get(id) ?? fix.replace("OAuth settings", "OAuth flags (see --help)")].join("\n")));
    const url = webUrl(link);
    if (url) write(["dim", indent(url.href)]);
  }
}

/** Why a command has no result. With `--json`, stdout still holds one document. */
export function printFailure(finding: Finding, json: boolean): void {
  printFindings([finding]);
  if (json) printJsonText(printJson({ findings: [finding] }));
}
