import { paced } from "../../base/work";
import { clip } from "../../base/format";
import { answerOf } from "../../client/answer";
import { asString, isObject, type Json, type JsonObject } from "../../json/value";
import { lastRequestOf, findRequests, withoutMeta, type RecordedRequest } from "../replay/requests";
import { isHandshake } from "../../base/spec/revisions";
import { MASK, maskSecretMembers } from "../../secrets";
import type { FrameEvent } from "../../trace/events";
import type { Exchange } from "../../trace/exchange";
import { eventsToExport } from "../../trace/file/write";
import { readMessage, type MessageRef } from "../../trace/messages";
import type { Redactor } from "../../trace/redact/redactor";
import type { Trace } from "../../trace/trace";
import type { Operation } from "./model";
import { operationResult } from "./outcome";
import { stableAssertions } from "./stable";
import { escapePlaceholders } from "./variables";

/** Requests that belong to one connection, and mean nothing on the next. */
const PLUMBING = /^(subscriptions\/|tasks\/|logging\/setLevel$)/;
const SLOW_MS = 10_000;

function operationOf(method: string, params: JsonObject): Operation {
  const { name, uri, arguments: args } = params;
  if (method === "tools/call" && asString(name)) return { type: "tool_call", tool: name, arguments: args };
  if (method === "prompts/get" && asString(name)) return { type: "get_prompt", name, arguments: args };
  if (method === "resources/read" && asString(uri)) return { type: "read_resource", uri };
  if (method === "tools/list") return { type: "list_tools" };
  if (method === "resources/list") return { type: "list_resources" };
  if (method === "prompts/list") return { type: "list_prompts" };
  return { type: "custom", method, params };
}

function mapTexts(value: Json, change: (text: string, key: string) => string, key = ""): Json {
  if (typeof value === "string") return change(value, key);
  if (Array.isArray(value)) return value.map((item) => mapTexts(item, change, key));
  if (!isObject(value)) return value;
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return Object.fromEntries(members.map(([name, member]) => [name, mapTexts(member ?? null, change, name)]));
}

/** The value as a scenario must spell it: nothing is taken for a placeholder, and a secret comes from the environment. */
export const asWritten = (value: Json): Json =>
  mapTexts(value, (text, key) =>
    escapePlaceholders(text).replaceAll(MASK, () => `\${env.${key.replace(/\W/g, "_").toUpperCase()}}`),
  );

/** Steps that repeat the answered requests among `rows`, and expect the same answers. Only the first `most` count. */
export async function stepsFromRows(
  trace: Trace,
  rows: readonly Exchange[],
  redactor: Redactor,
  most = Infinity,
): Promise<JsonObject[]> {
  const chosen = new Set(rows);
  const isChosen = (call: RecordedRequest | undefined) => {
    while (call && !chosen.has(call.exchange)) call = call.next;
    return call !== undefined;
  };
  const calls = (await paced(findRequests(trace)))
    .filter(
      ({ continues, params, exchange: { method } }) =>
        !continues && !isHandshake(method) && !PLUMBING.test(method) && params.cursor === undefined,
    )
    .filter(isChosen)
    .slice(0, most)
    .map((call) => [call.exchange, lastRequestOf(call).exchange] as const);

  const frames = new Map<number, FrameEvent>();
  for await (const event of eventsToExport(trace, calls.flat(), redactor))
    if (event.type === "frame") frames.set(event.seq, event);
  function redacted(ref: MessageRef | undefined) {
    const event = ref && frames.get(ref.event.seq);
    return event && { ...ref, event };
  }

  return calls.flatMap(([first, last]) => {
    const end = { ...last, response: redacted(last.response) };
    const request = readMessage(redacted(first.request));
    const answer = answerOf(first === last ? end : first, end);
    if (!request || !answer) return [];
    const operation = operationOf(first.method, withoutMeta(maskSecretMembers(request.params ?? {})));
    const target = asString(operation.tool ?? operation.name ?? operation.uri);
    const ms = (last.end ?? first.start) - first.start;
    const step = {
      name: clip(target ?? first.method, 100),
      operation: asWritten(operation),
      timeout: ms > SLOW_MS ? Math.ceil((3 * ms) / 1000) : undefined,
      assertions: mapTexts(stableAssertions(operation, operationResult(operation.type, answer)), escapePlaceholders),
    };
    return [step];
  });
}
