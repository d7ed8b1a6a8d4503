import { createParser } from "eventsource-parser";
import { MAX_FRAME_BYTES } from "../base/limits";
import { Pace } from "../base/wait";
import { StreamNotes } from "../trace/stream-notes";
import { frameTooLarge } from "./failures";
import { readBody, type HttpAnswer } from "./http";
import type { Receiver } from "./transport";

/** What it takes to resume a stream. Reading keeps it up to date. */
export type StreamPosition = { lastEventId?: string; retryMs?: number };

const SLICE_BYTES = 32_768;
const BUSY_MS = 30;
const TAIL_LENGTH = 512;

export const isEventStream = ({ headers }: Response): boolean =>
  /text\/event-stream/i.test(headers.get("content-type") ?? "");

/** Delivers an event stream's messages until it ends. Other events go to the trace and to `onOther`. */
export async function readEvents(
  receiver: Receiver,
  answer: HttpAnswer,
  position: StreamPosition,
  onOther?: (event: string, data: string) => void,
): Promise<void> {
  const { trace } = receiver;
  const http = answer.seq;
  const decoder = new TextDecoder();
  let ended = false;
  let tail = "";
  const pace = new Pace(BUSY_MS);
  const notes = new StreamNotes();

  const parser = createParser({
    maxBufferSize: MAX_FRAME_BYTES,
    onRetry(ms) {
      position.retryMs = ms;
      notes.retry(ms);
    },
    onError(error) {
      if (error.type === "max-buffer-size-exceeded") throw frameTooLarge();
      if (error.line?.trim()) trace.append({ type: "sse", http, event: "(not a field)", text: error.line });
    },
    onEvent({ event = "message", data, id: eventId }) {
      // No client delivers an event that lacks its closing blank line, but the log still shows it.
      if (ended) return void trace.append({ type: "sse", http, event: "(unfinished)", text: data });
      position.lastEventId = eventId ?? position.lastEventId;
      notes.event(eventId, data);
      if (data === "") return;
      if (event === "message") return receiver.receive(data, { http, eventId });
      trace.append({ type: "sse", http, event, text: data, eventId });
      onOther?.(event, data);
    },
  });

  async function feed(bytes: Uint8Array) {
    for (let start = 0; start < bytes.length; start += SLICE_BYTES) {
      const text = decoder.decode(bytes.subarray(start, start + SLICE_BYTES), { stream: true });
      tail = (tail + text).slice(-TAIL_LENGTH);
      parser.feed(text);
      if (pace.isDue) await pace.rest();
    }
  }

  try {
    await readBody(trace, answer, feed, notes.facts);
    ended = true;
    parser.feed("\n\n");
  } finally {
    position.lastEventId = lastFinishedId(tail) ?? position.lastEventId;
  }
}

/** The parser does not report an event that has an id but no data, and that id counts for resuming too. */
function lastFinishedId(tail: string): string | undefined {
  const text = tail.replace(/\r\n?/g, "\n");
  const finished = text.slice(0, text.lastIndexOf("\n\n") + 1);
  const lines = tail.length < TAIL_LENGTH ? `\n${finished}` : finished;
  return [...lines.matchAll(/\nid: ?([^\n]*)/g)].at(-1)?.[1];
}
