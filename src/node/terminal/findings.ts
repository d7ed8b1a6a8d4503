import { COMMON } from "../../core/base/catalogue/common";
import type { Fact } from "../../core/base/catalogue/table";
import type { Remedy, RemedySetting } from "../../core/client/auth/model";
import type { Finding, Severity } from "../../core/base/finding";
import { printJson } from "../../core/json/print";
import { shellQuote } from "../../core/base/text";
import { webUrl } from "../../core/base/web-url";
import { indent, note, printJsonText, type Style } from "./print";

export const STYLES: Record<Severity, Style> = { error: "red", warning: "yellow", info: "cyan" };

/** How to give from here what a finding needs. Its own fix tells how to do that in the page. */
const WAYS: [Fact, string][] = [
  ["needs-time", "If the server needs longer, raise --timeout."],
  ["needs-answer", "Make this call from the page, where you can answer."],
  ["needs-credentials", 'Give credentials, as in --header "Authorization: Bearer TOKEN", or sign in with OAuth.'],
  ["needs-list", "Check that the server offers this list."],
];

/** Each setting's flag, and what stands for a value that only the user knows. */
const SETTING_FLAGS: Record<RemedySetting, [flag: string, placeholder: string]> = {
  clientId: ["--client-id", "ID"],
  clientSecret: ["--client-secret", "SECRET"],
  authMethod: ["--client-auth", "METHOD"],
  scopes: ["--scope", "SCOPES"],
  redirectUri: ["--redirect-uri", "URL"],
  authorizationServer: ["--authorization-server", "URL"],
  tokenEndpoint: ["--token-endpoint", "URL --authorization-endpoint URL"],
  idpIssuer: ["--idp", "ISSUER"],
  idpClientId: ["--idp-client-id", "ID"],
  idpClientSecret: ["--idp-client-id", "ID, with any secret in MCP_LOUPE_IDP_CLIENT_SECRET"],
  idToken: ["--id-token-file", "FILE"],
  workloadToken: ["--workload-token-file", "FILE"],
};

/** A remedy as the flag to add. Its value is the server's word, so it is quoted for a shell. */
export function describeRemedy(remedy: Remedy): string {
  const add = (flag: string, value: string) => `To do that, add: ${flag} ${value}`;
  if (remedy.kind === "exception") return add(`--${remedy.exception.kind}`, shellQuote(remedy.exception.value));
  if (remedy.kind === "parameter") return add("--oauth-param", shellQuote(`${remedy.name}=${remedy.value}`));
  if (remedy.kind === "bridge") return "";
  const [flag, placeholder] = SETTING_FLAGS[remedy.name];
  return add(flag, remedy.value === undefined ? placeholder : shellQuote(remedy.value));
}

export const fixOf = ({ id, fix }: Pick<Finding, "id" | "fix">): string =>
  WAYS.find(([need]) => COMMON.has(id, need))?.[1] ?? fix;

const keyOf = ({ id, message }: Finding) => `${id} ${message}`;
const announced = new Map<string, Finding>();

/** Prints a finding as it comes. It is not printed on stderr again when the command sums up. */
export function announceFinding(finding: Finding): void {
  printFindings([finding]);
  announced.set(keyOf(finding), finding);
}

/** The one terminal printer for findings. Pass `print` where they are the command's result. */
export function printFindings(findings: Finding[], write = note): void {
  const distinct = new Map(findings.map((finding) => [keyOf(finding), finding]));
  if (write === note) for (const key of announced.keys()) distinct.delete(key);
  for (const { id, severity, message, fix, source, stored, link = "" } of distinct.values()) {
    const [first = "", ...more] = message.split("\n");
    const origin = stored ? "stored in the trace" : source;
    write([STYLES[severity], `${severity}: `], first, ["dim", ` [${id}${origin ? `, ${origin}` : ""}]`]);
    write(indent([...more, fixOf({ id, fix })].join("\n")));
    const url = webUrl(link);
    if (url) write(["dim", indent(url.href)]);
  }
}

/** Why a command has no result. With `--json`, stdout still holds one document. */
export function printFailure(finding: Finding, json: boolean): void {
  printFindings([finding]);
  const earlier = [...announced.values()].filter((other) => keyOf(other) !== keyOf(finding));
  if (json) printJsonText(printJson({ findings: [finding, ...earlier] }));
}
