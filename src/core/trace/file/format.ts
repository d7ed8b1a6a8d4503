import type { TraceEvent } from "../events";

export const FORMAT = "mcp-trace";
export const VERSION = 1;
export const EXTENSION = ".mcp.jsonl";

export type TraceInfo = { /** Milliseconds since 1970. */ startedAt: number; name?: string; redacted?: boolean };

export const headerLine = ({ startedAt, name, redacted }: TraceInfo): string =>
  `${JSON.stringify({ format: FORMAT, version: VERSION, startedAt: new Date(startedAt).toISOString(), name, redacted })}\n`;

/** Version 1 has no members for these facts. It tells them only in its labels, from which `restoreFacts` reads them. */
export const asStored = <Event extends TraceEvent>(event: Event): Event => ({
  ...event,
  sentBy: undefined,
  isStdio: undefined,
});

function restoreFacts(event: TraceEvent): TraceEvent {
  if (event.type === "state" && event.detail.endsWith("stdio")) event.isStdio = true;
  if (event.type !== "frame" && event.type !== "http-request") return event;
  const label = event.type === "frame" ? event.connection : event.purpose;
  if (label?.startsWith("check: ")) event.sentBy = "check";
  if (label?.startsWith("doctor: ")) event.sentBy = "doctor";
  return event;
}

/** An event holds a server's JSON only as strings, so the native printer changes nothing. */
export const eventLine = (event: TraceEvent): string => `${JSON.stringify(asStored(event))}\n`;

type Check = (value: unknown) => boolean;
type Shape = Record<string, Check>;

const text: Check = (value) => typeof value === "string";
const count: Check = (value) => Number.isSafeInteger(value) && Number(value) >= 0;
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
const oneOf =
  (...allowed: unknown[]): Check =>
  (value) =>
    allowed.includes(value);
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const faultIn = (shape: Shape, value: unknown) =>
  Object.keys(shape).find((key) => !shape[key]?.((value as Record<string, unknown> | null | undefined)?.[key]));

const headers = listOf((pair) => listOf(text)(pair) && (pair as unknown[]).length === 2);
const FINDING: Shape = {
  id: text,
  severity: oneOf("error", "warning", "info"),
  message: text,
  fix: text,
  evidence: listOf(count),
  source: oneOf(undefined, "server", "browser", "network", "loupe", "input"),
};
const maybeText = optional(text);
const maybeCount = optional(count);
const maybeTrue = oneOf(undefined, true);

const SHAPES: Record<TraceEvent["type"], Shape> = {
  frame: {
    dir: oneOf("in", "out"),
    channel: oneOf(undefined, "app"),
    text,
    http: maybeCount,
    eventId: maybeText,
    probe: maybeTrue,
    connection: maybeText,
    untimed: maybeTrue,
    dropped: maybeCount,
  },
  "http-request": {
    method: text,
    url: text,
    headers,
    frame: maybeCount,
    body: maybeText,
    purpose: maybeText,
    channel: oneOf(undefined, "model"),
    chat: maybeText,
    probe: maybeTrue,
  },
  "http-response": { http: count, status: count, statusText: text, headers, url: maybeText },
  "http-body": { http: count, text },
  sse: { http: count, event: text, text, eventId: maybeText },
  "http-end": {
    http: count,
    error: maybeText,
    summary: maybeText,
    answer: maybeText,
    chat: maybeText,
    primed: oneOf(undefined, true, false),
    retryMs: maybeCount,
    closedByServer: maybeTrue,
  },
  output: { stream: oneOf("stdout", "stderr"), text },
  state: { state: oneOf("connecting", "connected", "reconnecting", "closed", "failed"), detail: text },
  finding: { finding: (value) => !faultIn(FINDING, value), about: maybeCount },
};
const STAMP: Shape = {
  seq: count,
  t: (value) => typeof value === "number" && Math.abs(value) < 1e15,
  type: oneOf(...Object.keys(SHAPES)),
};

const isSpecLink = (link: unknown) => typeof link === "string" && link.startsWith("https://modelcontextprotocol.io/");

/** The event on a line, or what is wrong with the line. Members that this version does not know are kept. */
export function parseEventLine(line: string): TraceEvent | string {
  let event: TraceEvent;
  try {
    event = JSON.parse(line) as TraceEvent;
  } catch {
    return "it is not complete JSON";
  }
  const fault = faultIn(STAMP, event) ?? faultIn(SHAPES[event.type], event);
  return fault ? `its "${fault}" is missing or not valid` : restoreFacts(event);
}

/** The same for a file. Anybody can write one, so its findings are marked, and may link only to the specification. */
export function readStoredEvent(line: string): TraceEvent | string {
  const event = parseEventLine(line);
  if (typeof event === "string" || event.type !== "finding") return event;
  if (!isSpecLink(event.finding.link)) delete event.finding.link;
  event.finding.stored = true;
  return event;
}
