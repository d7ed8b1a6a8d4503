import http, { type IncomingMessage, type ServerResponse } from "node:http";
import https from "node:https";
import { createParser } from "eventsource-parser";
import { MAX_FRAME_BYTES } from "../../core/base/limits";
import type { HeaderList } from "../../core/base/headers";
import { looksLikeRpc } from "../../core/trace/messages";
import { StreamNotes } from "../../core/trace/stream-notes";
import { connectionFailure } from "../network/causes";
import type { Reader } from "../network/framing";
import { describeRoute } from "../network/route";
import { MESSAGE_TOO_LARGE, type Recorder } from "./recorder";
import { forwarding, headersOf, type Upstream } from "./upstream";

function bodyReader(record: Recorder, onBody: (text: string) => void): Reader {
  let parts: Buffer[] = [];
  let size = 0;
  return {
    push(chunk) {
      if ((size += chunk.length) > MAX_FRAME_BYTES) parts = [];
      else parts.push(chunk);
    },
    end() {
      if (size > MAX_FRAME_BYTES) record(MESSAGE_TOO_LARGE);
      onBody(Buffer.concat(parts.splice(0)).toString());
    },
  };
}

function eventReader(record: Recorder, seq: number, notes: StreamNotes): Reader {
  const decoder = new TextDecoder();
  let overflowed = false;
  const parser = createParser({
    maxBufferSize: MAX_FRAME_BYTES,
    onError: ({ type }) => void (overflowed ||= type === "max-buffer-size-exceeded"),
    onRetry: (ms) => notes.retry(ms),
    onEvent({ event = "message", data: text, id: eventId }) {
      notes.event(eventId, text);
      if (text === "") return;
      const common = { http: seq, text, eventId };
      record(event === "message" ? { type: "frame", dir: "in", ...common } : { type: "sse", event, ...common });
    },
  });
  return {
    push(chunk) {
      parser.feed(decoder.decode(chunk, { stream: true }));
      if (!overflowed) return;
      overflowed = false;
      record(MESSAGE_TOO_LARGE);
      parser.reset();
    },
    end() {},
  };
}

/** Passes one request and its answer on, each piece as it comes. */
export function forwardHttp(req: IncomingMessage, res: ServerResponse, upstream: Upstream, record: Recorder): void {
  const { url, headers, options } = forwarding(req, upstream);
  const { method = "GET" } = req;
  const sent = (url.protocol === "https:" ? https : http).request(url, {
    ...options,
    method,
    headers: [["Host", url.host], ...headers].flat(),
  });
  /** A full URL on the server's origin would lead the host around us. */
  const ownUrls = (text: string) => text.replace(`${url.origin}/`, `http://${req.headers.host}/`);

  let seq: number | undefined;
  const requestBody = bodyReader(record, (text) => {
    const content = looksLikeRpc(text)
      ? { frame: record({ type: "frame", dir: "out", text }) }
      : { body: text || undefined };
    seq = record({ type: "http-request", method, url: url.href, headers, ...content });
  });
  /** A server may answer, or fail, before the request is whole. */
  function requestSeq(): number {
    if (seq === undefined) requestBody.end();
    return seq ?? 0;
  }
  const notes = new StreamNotes();
  let ended = false;
  function end(error?: string) {
    if (!ended) record({ type: "http-end", http: requestSeq(), error, ...notes.facts });
    ended = true;
  }

  req
    .on("data", (chunk: Buffer) => requestBody.push(chunk))
    .on("end", requestSeq)
    .pipe(sent);
  res.on("close", () => {
    end();
    if (!res.writableFinished) sent.destroy();
  });
  sent.on("error", (error) => {
    const { message } = connectionFailure(error, describeRoute(url.href)).finding;
    if (res.headersSent) return;
    end(message);
    res.writeHead(502, { "content-type": "text/plain", connection: "close" }).end(message);
  });
  sent.on("response", (answer) => {
    const request = requestSeq();
    const received = headersOf(answer);
    const { statusCode: status = 502, statusMessage: statusText = "" } = answer;
    record({ type: "http-response", http: request, status, statusText, headers: received });
    const isStream = /text\/event-stream/i.test(answer.headers["content-type"] ?? "");
    const reader = isStream
      ? eventReader(record, request, notes)
      : bodyReader(record, (text) => {
          if (looksLikeRpc(text)) record({ type: "frame", dir: "in", text, http: request });
          else if (text) record({ type: "http-body", http: request, text });
        });
    const passed = received.map(([name, value]): HeaderList[number] => [
      name,
      /^location$/i.test(name) ? ownUrls(value) : value,
    ]);
    try {
      res.writeHead(status, statusText, passed.flat()).flushHeaders();
    } catch {
      // Node reads some heads that it refuses to write.
      return void res.destroy();
    }

    let mayNameEndpoint = isStream && method === "GET" && !answer.headers["content-length"];
    answer.on("data", (chunk: Buffer) => {
      reader.push(chunk);
      const text = mayNameEndpoint ? chunk.toString("latin1") : "";
      mayNameEndpoint &&= !text.includes("data:");
      const bytes = text ? Buffer.from(text.replace(/^data: ?http\S+/m, ownUrls), "latin1") : chunk;
      if (!res.write(bytes)) answer.pause();
    });
    res.on("drain", () => answer.resume());
    answer.on("end", () => {
      reader.end();
      if (isStream) notes.facts.closedByServer = true;
      end();
      res.end();
    });
    answer.on("error", (error) => {
      end(error.message);
      res.socket?.destroySoon();
    });
  });
}
