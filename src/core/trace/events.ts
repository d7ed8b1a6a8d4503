import type { HeaderList } from "../base/headers";
import type { Finding } from "../base/finding";

export type Direction = "out" | "in";
export const OPPOSITE = { in: "out", out: "in" } as const;
export type ConnectionState = "connecting" | "connected" | "reconnecting" | "closed" | "failed";

/** The `purpose` of a GET that listens for the server's messages. */
export const EVENT_STREAM = "event stream";

/** `seq` numbers the events of a trace, and is how they refer to each other. `t` is milliseconds since its start. */
type Stamp = { seq: number; t: number };

/** The part of Loupe whose own traffic an event is, as against the user's. */
export type Sender = "check" | "doctor";

/** One JSON-RPC message or batch, or whatever came in its place, exactly as it was sent. */
export type FrameEvent = Stamp & {
  type: "frame";
  dir: Direction;
  text: string;
  /** The `http-request` in whose response it came. */
  http?: number;
  /** Set on a message between an MCP App's view (`in`) and its host (`out`), which no server sees. */
  channel?: "app";
  /** Its SSE event id. */
  eventId?: string;
  /** Sent to find out what the server speaks, so a refusal is no fault. */
  probe?: true;
  sentBy?: Sender;
  /** Tells apart the servers or sessions of an imported file, whose ids may clash. */
  connection?: string;
  /** Its source gave no time, so `t` is only that of a neighbour. */
  untimed?: true;
  /** The size of the text, once that has been dropped to save memory. */
  dropped?: number;
};

export type HttpRequestEvent = Stamp & {
  type: "http-request";
  method: string;
  url: string;
  headers: HeaderList;
  /** The frame that a POST carries, or whose answer a GET resumes. */
  frame?: number;
  /** A body that is not a frame. */
  body?: string;
  /** Why a request that carries no frame was made. */
  purpose?: string;
  probe?: true;
  sentBy?: Sender;
  /** Set on a request to a model's API, which no server sees. Its `purpose` is the model's name. */
  channel?: "model";
  /** JSON text of the conversation's turns that are new in this request. */
  chat?: string;
};

export type HttpResponseEvent = Stamp & {
  type: "http-response";
  http: number;
  status: number;
  statusText: string;
  headers: HeaderList;
  /** Where redirects led. */
  url?: string;
};

/** A response body that is not a frame. */
type HttpBodyEvent = Stamp & { type: "http-body"; http: number; text: string };
/** An SSE event that holds no message, such as `endpoint`. */
type StreamEvent = Stamp & { type: "sse"; http: number; event: string; text: string; eventId?: string };
export type StreamFacts = {
  /** Whether an event stream began with an id and no data. Left out if none of its events had an id. */
  primed?: boolean;
  /** Its last `retry` field. */
  retryMs?: number;
  /** It came to its end, and neither broke nor was left by the client. */
  closedByServer?: true;
};
export type HttpEndEvent = Stamp &
  StreamFacts & {
    type: "http-end";
    http: number;
    error?: string;
    /** A model's answer in a few words. */
    summary?: string;
    /** JSON text of a model's answer, put together from its stream. */
    answer?: string;
    /** JSON text of a model's answer, as a turn of the conversation. */
    chat?: string;
  };
/** A line from a server's process that is not a message. */
type OutputEvent = Stamp & { type: "output"; stream: "stdout" | "stderr"; text: string };
type StateEvent = Stamp & { type: "state"; state: ConnectionState; detail: string; isStdio?: true };
/** What only the client could know, such as that it gave up. An error ends the exchange that it is `about`. */
type FindingEvent = Stamp & { type: "finding"; finding: Finding; about?: number };

export type TraceEvent =
  | FrameEvent
  | HttpRequestEvent
  | HttpResponseEvent
  | HttpBodyEvent
  | StreamEvent
  | HttpEndEvent
  | OutputEvent
  | StateEvent
  | FindingEvent;

export type Unstamped<Event extends TraceEvent = TraceEvent> = Event extends unknown ? Omit<Event, keyof Stamp> : never;
