import { shellWords } from "../../base/command-line";
import { isHandshake, reserved } from "../../base/spec/revisions";
import { isLoopback } from "../../base/web-url";
import { LIST_KINDS, LISTS } from "../../client/protocol/lists";
import { recordedPages } from "../../client/protocol/recorded";
import { DEFAULT_CONFIG, type ServerConfig } from "../../client/settings/config";
import { resolveEndpoint } from "../../client/settings/endpoint";
import { identity } from "../../json/equal";
import { printJson } from "../../json/print";
import { replaceAt } from "../../json/spans";
import { asObject, asString, at, type JsonObject } from "../../json/value";
import type { Direction } from "../../trace/events";
import type { Exchange } from "../../trace/exchange";
import { eventLine, headerLine } from "../../trace/file/format";
import { readMessage, type MessageRef } from "../../trace/messages";
import type { Redactor } from "../../trace/redact/redactor";
import type { Trace } from "../../trace/trace";
import type { Surface } from "../compare/surface";
import { messageText, recordedRequests, type RecordedRequest } from "../replay/requests";
import { isAnsweredCall } from "./calls";
import { pathsIn } from "./local-paths";
import { supportingFiles } from "./skills";

const MAX_EXAMPLES = 12;

/** The command or URL that a trace was recorded from. */
function recordedAddress({ events }: Trace): string | undefined {
  const states = events.filter((event) => event.type === "state");
  // A connection starts with its address, and may go on with reasons for waiting. A recorder starts as connected.
  const start =
    states.findLast(({ state }, index) => state === "connecting" && states[index - 1]?.state !== "connecting") ??
    states.slice(0, 1).find(({ state, detail }) => state === "connected" && !detail.includes(" · "));
  // An imported log has its host's own words there.
  if (start && !/^\S[^:]*: /.test(start.detail)) return start.detail;
  return events.filter((event) => event.type === "http-request").findLast(({ frame }) => frame !== undefined)?.url;
}

/** The recorded server, if a reader could reach it. A local port was only that of the moment. */
export function recordedConfig(trace: Trace): ServerConfig | undefined {
  const config = { ...DEFAULT_CONFIG, address: recordedAddress(trace) ?? "" };
  try {
    const endpoint = resolveEndpoint(config);
    return endpoint.kind === "stdio" || ("url" in endpoint && !isLoopback(new URL(endpoint.url))) ? config : undefined;
  } catch {
    return undefined;
  }
}

export const pathsInCommand = (line: string): string[] => [...shellWords(line)].flatMap(({ text }) => pathsIn(text));

/** The paths that a trace shows to be its author's: those in the server's command, and the client's roots. */
export function recordedPaths(trace: Trace): string[] {
  const roots = trace.events.flatMap((event) =>
    event.type === "frame" && event.dir === "out" && event.text.includes('"roots"')
      ? (event.text.match(/file:\/\/[^"]+/g) ?? [])
      : [],
  );
  return [...pathsInCommand(recordedAddress(trace) ?? ""), ...roots];
}

/** Each different call once, and only so many for each item. */
function exampleCalls(requests: RecordedRequest[], surface: Surface): RecordedRequest[] {
  const seen = new Map<string, Set<string>>();
  // A check reads every file of every skill, and no page would show them.
  const unshown = supportingFiles(surface);
  return requests.filter(isAnsweredCall).filter(({ exchange: { method }, params }) => {
    const listed = method === "tools/call" ? surface.tools : surface.prompts;
    if (method !== "resources/read" && !listed?.some(({ name }) => name === params.name)) return false;
    if (unshown.has(params.uri)) return false;
    const key = identity([method, params.name ?? params.uri ?? null]);
    const earlier = seen.get(key) ?? new Set();
    const args = identity(params.arguments ?? {});
    if (earlier.has(args) || earlier.size >= MAX_EXAMPLES) return false;
    seen.set(key, earlier.add(args));
    return true;
  });
}

function exchangesOf(request: RecordedRequest | undefined): Exchange[] {
  if (!request) return [];
  const during = request.during.filter(({ method }) => /^(notifications\/progress|elicitation\/)/.test(method));
  return [request.exchange, ...during, ...exchangesOf(request.next)];
}

/** A host may put its user's identity or place in `_meta`. */
function withoutHostMeta(ref: MessageRef): string {
  const meta = asObject(at(readMessage(ref)?.params, "_meta"));
  if (!meta) return messageText(ref);
  const kept = Object.entries(meta).filter(([key]) => key === "progressToken" || key.startsWith(reserved("")));
  return replaceAt(messageText(ref), ["params", "_meta"], printJson(Object.fromEntries(kept)));
}

/**
 * The text of a trace that holds what a card needs to replay the examples, and no more: no times, headers, logs or
 * addresses. `hide` takes out local paths.
 */
export function publicRecording(trace: Trace, surface: Surface, redactor: Redactor, hide: (text: string) => string) {
  for (const event of trace.events) redactor.learn(event);
  const requests = recordedRequests(trace);
  const greeting = trace.log.exchanges.findLast(({ method, outcome }) => isHandshake(method) && outcome === "ok");
  const recorded = [
    ...(greeting ? [greeting] : []),
    ...LIST_KINDS.flatMap((kind) => recordedPages(trace, kind)),
    ...exampleCalls(requests, surface).flatMap(exchangesOf),
  ]
    .flatMap(({ request, response }) => [request, response].filter((ref) => ref !== undefined))
    .toSorted((a, b) => a.event.seq - b.event.seq)
    .map((ref) => ({ dir: ref.event.dir, text: withoutHostMeta(ref) }));

  // A card lists before it calls, which the recorded client may not have done.
  const frame = (dir: Direction, body: JsonObject) => ({ dir, text: printJson({ jsonrpc: "2.0", ...body }) });
  const lists = LIST_KINDS.filter((id) => surface[id] && recordedPages(trace, id).length === 0).flatMap((id) => [
    frame("out", { id, method: LISTS[id].method }),
    frame("in", { id, result: { [LISTS[id].field]: surface[id] } }),
  ]);

  const events = [...lists, ...recorded].map(({ dir, text }, seq) =>
    eventLine(redactor.redact({ seq, t: 0, type: "frame", dir, text: hide(text) })),
  );
  return headerLine({ startedAt: 0, name: asString(surface.server?.info.name), redacted: true }) + events.join("");
}
