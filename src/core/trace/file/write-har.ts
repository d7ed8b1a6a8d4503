import type { JsonObject } from "../../json/value";
import { byteLength } from "../../base/text";
import { Pace } from "../../base/wait";
import type { FrameEvent, TraceEvent } from "../events";
import { headerValue, type HeaderList } from "../../base/headers";
import { asStored, VERSION, type TraceInfo } from "./format";
import { readHarEntry } from "./har-entry";

/** HAR knows only HTTP, so other messages go in an entry that DevTools shows as a WebSocket. */
const SOCKET = { method: "GET", url: "ws://mcp.invalid/messages", headers: [], body: undefined };

const pairs = (list: Iterable<[string, string]>) => Array.from(list, ([name, value]) => ({ name, value }));
const common = (headers: HeaderList) => ({
  httpVersion: "HTTP/1.1",
  cookies: [],
  headers: pairs(headers),
  headersSize: -1,
});

function sseText(event: TraceEvent & { text: string }): string {
  const field = (name: string, value: string | undefined) =>
    value ? `${name}: ${value.replace(/[\r\n]/g, " ")}\n` : "";
  const data = event.text.split(/\r\n?|\n/).map((line) => `data: ${line}\n`);
  return `${field("event", "event" in event ? event.event : "message")}${field("id", "eventId" in event ? event.eventId : undefined)}${data.join("")}\n`;
}

function entryOf({ startedAt, name }: TraceInfo, events: TraceEvent[]) {
  const request = events.find((event) => event.type === "http-request");
  const response = events.find((event) => event.type === "http-response");
  const sent = events.find((event): event is FrameEvent => event.type === "frame" && event.seq === request?.frame);
  const carried = events
    .filter((event) => "text" in event)
    .filter((event) => (request ? event !== sent : event.type === "frame"));
  const { method, url, headers, body = sent?.text } = request ?? SOCKET;
  const mimeType = headerValue(response?.headers ?? [], "content-type") ?? "x-unknown";
  // A model's stream is in the trace as it came, and needs no rebuilding.
  const isStream = !request?.channel && /^text\/event-stream/i.test(mimeType);
  const text = request ? carried.map((event) => (isStream ? sseText(event) : event.text)).join("") : "";
  const start = (request ?? events[0])?.t ?? 0;
  const time = Math.max(0, (events.at(-1)?.t ?? 0) - start);
  const wait = Math.min(time, Math.max(0, (response?.t ?? start) - start));

  const entry = {
    startedDateTime: new Date(startedAt + start).toISOString(),
    time,
    request: {
      method,
      url,
      ...common(headers),
      queryString: pairs(URL.canParse(url) ? new URL(url).searchParams : []),
      postData: body === undefined ? undefined : { mimeType: headerValue(headers, "content-type") ?? "", text: body },
      bodySize: byteLength(body ?? ""),
    },
    response: {
      status: request ? (response?.status ?? 0) : 101,
      statusText: response?.statusText ?? "",
      ...common(response?.headers ?? []),
      content: { size: byteLength(text), mimeType, text },
      redirectURL: "",
      bodySize: -1,
      _error: events.find((event) => event.type === "http-end")?.error,
    },
    cache: {},
    timings: { send: 0, wait, receive: time - wait },
    _resourceType: request ? "fetch" : "websocket",
    _webSocketMessages: request
      ? undefined
      : carried.map((event) => ({
          type: "dir" in event && event.dir === "out" ? "send" : "receive",
          time: (startedAt + event.t) / 1000,
          opcode: 1,
          data: event.text,
        })),
  } satisfies JsonObject;

  // `_events` add what HAR has no place for. They repeat a text only if the standard fields would change it.
  const pieces = readHarEntry(entry)?.pieces ?? [];
  const places = new Map<TraceEvent, number>(carried.map((event, index) => [event, index]));
  const _events = events.map((event) => {
    if (event.type === "http-request")
      return {
        ...event,
        url: undefined,
        headers: undefined,
        body: undefined,
        _from: event.body === undefined ? undefined : "request",
      };
    if (event.type === "http-response") return { ...event, headers: undefined };
    if (event === sent && event.text === body) return { ...event, text: undefined, _from: "request" };
    const _from = places.get(event) ?? -1;
    return "text" in event && pieces[_from]?.text === event.text ? { ...event, text: undefined, _from } : event;
  });
  return { ...entry, _trace: { startedAt: new Date(startedAt).toISOString(), name }, _events };
}

/** One entry may hold a whole session, so its lists are written an item at a time. */
function* entryText({ _webSocketMessages, _events, ...rest }: ReturnType<typeof entryOf>): Generator<string> {
  yield JSON.stringify(rest).slice(0, -1);
  for (const [name, items] of Object.entries({ _webSocketMessages, _events })) {
    if (!items) continue;
    yield `,"${name}":[`;
    for (const [index, item] of items.entries()) yield (index > 0 ? "," : "") + JSON.stringify(item);
    yield "]";
  }
  yield "}";
}

/** HAR 1.2. An entry is whole only when its stream ends, so nothing is written before the last event. */
export async function* harFileText(info: TraceInfo, source: AsyncIterable<TraceEvent>): AsyncGenerator<string> {
  const events: TraceEvent[] = [];
  const requestFor = new Map<number | undefined, number>();
  const requests = new Set<number | undefined>();
  for await (const event of source) {
    events.push(asStored(event));
    if (event.type !== "http-request") continue;
    requests.add(event.seq);
    requestFor.set(event.seq, event.seq).set(event.frame, event.seq);
  }
  const groups = new Map<number | undefined, TraceEvent[]>();
  for (const event of events) {
    const key = requestFor.get(event.seq) ?? ("http" in event && requests.has(event.http) ? event.http : undefined);
    if (!groups.get(key)?.push(event)) groups.set(key, [event]);
  }

  yield `{"log":{"version":"1.2","creator":{"name":"mcp-loupe","version":"trace ${VERSION}"},"entries":[`;
  let separator = "\n";
  const pace = new Pace();
  for (const group of groups.values()) {
    yield separator;
    for (const piece of entryText(entryOf(info, group))) {
      if (pace.isDue) await pace.rest();
      yield piece;
    }
    separator = ",\n";
  }
  yield "\n]}}\n";
}
