import { escapePattern, percentDecoded } from "../../base/text";
import { asObject, asString, type JsonObject } from "../../json/value";
import { expandTemplate, templateVariables } from "../../schema/string-arguments";
import { readMessage } from "../../trace/messages";
import type { Trace } from "../../trace/trace";
import { lastRequestOf, recordedRequests, type RecordedRequest } from "../replay/requests";

/** `name` is that of a tool or prompt, or a URI. */
export type RecordedCall = { method: string; name: string; args: JsonObject; result: JsonObject };

const METHODS = new Set(["tools/call", "prompts/get", "resources/read"]);

/** What a call came to, after any rounds of input and any task. */
function outcomeOf(request: RecordedRequest): JsonObject | undefined {
  const { exchange } = lastRequestOf(request);
  const result = asObject(readMessage(exchange.response)?.result);
  if (exchange.method === "tasks/get") return asObject(result?.result);
  return exchange.status === "needs input" || exchange.status === "task" ? undefined : result;
}

export const isAnsweredCall = (request: RecordedRequest): boolean =>
  METHODS.has(request.exchange.method) && !request.continues && outcomeOf(request) !== undefined;

export function recordedCalls(trace: Trace): RecordedCall[] {
  return recordedRequests(trace)
    .filter(isAnsweredCall)
    .map((request) => ({
      method: request.exchange.method,
      name: asString(request.params.name ?? request.params.uri) ?? "",
      args: asObject(request.params.arguments) ?? {},
      result: outcomeOf(request) ?? {},
    }));
}

const MAX_VARIABLES = 4;

/** The values that make a URI of a template, where they can be told. */
export function valuesInUri(template: string, uri: string): JsonObject | undefined {
  const path = template.replace(/\{[?&][^{}]*\}/g, "");
  const names = templateVariables(path).map(({ name }) => name);
  const [base = "", query] = path === template ? [uri] : uri.split("?");
  // More would let a long URI take for ever to match.
  if (names.length > MAX_VARIABLES || base.length > 200) return undefined;
  const pattern = path.replace(/\{([/.#]?)[^{}]*\}|[^{]+|\{/g, (part, prefix?: string) =>
    prefix === undefined ? escapePattern(part) : `${escapePattern(prefix)}(${/^\{[+#]/.test(part) ? "." : "[^/]"}+)`,
  );
  const found = new RegExp(`^${pattern}$`).exec(base);
  if (!found) return undefined;
  const inPath = names.map((name, index) => [name, percentDecoded(found[index + 1] ?? "")] as const);
  const values = Object.fromEntries([...inPath, ...new URLSearchParams(query)]);
  return expandTemplate(template, values) === uri ? values : undefined;
}
