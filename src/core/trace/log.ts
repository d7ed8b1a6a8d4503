import type { Finding } from "../base/finding";
import { frameFindings, ID_MISMATCH, LATE_REPLY, STDOUT_NOISE, UNMATCHED_RESPONSE } from "./frame-findings";
import { asString, at } from "../json/value";
import { isHandshake, reserved } from "../base/spec/revisions";
import { byteLength } from "../base/text";
import {
  EVENT_STREAM,
  OPPOSITE,
  type ConnectionState,
  type Direction,
  type FrameEvent,
  type HttpRequestEvent,
  type TraceEvent,
} from "./events";
import { excerpt, httpStatusOf, opensStream, targetOf, verdictOf, type Exchange, type HttpExchange } from "./exchange";
import { idKey, readFrame, type Message, type MessageRef } from "./messages";

type Row = Pick<Exchange, "kind" | "method"> & Partial<Exchange>;
type Awaiting = { exchange: Exchange; key: string; idType: string };

const requestKey = ({ connection = "" }: FrameEvent, dir: Direction, id: Message["id"]) =>
  `${connection}\n${dir} ${idKey(id)}`;

/** Folds a trace's events into exchanges, one event at a time. The client matches its answers here too. */
export class Log {
  readonly exchanges: Exchange[] = [];
  /** A list only where an event has several rows, since a million lists of one take tens of megabytes. */
  private readonly bySeq = new Map<number, Exchange | Exchange[]>();
  private readonly https = new Map<number, HttpExchange>();
  private readonly awaitingById = new Map<string, Awaiting>();
  private readonly awaiting = new Map<Exchange, Awaiting>();
  private revision?: string;
  /** The first row of the attempt to connect that is under way. */
  private connectingSince?: number;

  /** The exchange that an event belongs to; `index` picks a message of a batch. */
  exchangeOf(seq: number | undefined, index = 0): Exchange | undefined {
    const found = seq === undefined ? undefined : this.bySeq.get(seq);
    return Array.isArray(found) ? found[index] : index === 0 ? found : undefined;
  }

  add(event: TraceEvent): void {
    const rows = event.type === "frame" ? this.addFrame(event) : [this.addOther(event) ?? []].flat();
    if (event.type === "state") rows.push(...this.enter(event.state));
    const [first] = rows;
    if (first) this.bySeq.set(event.seq, rows.length > 1 ? rows : first);
  }

  /** Once a way to connect has worked, those that did not were only probes. Returns the rows that this changes. */
  private enter(state: ConnectionState): Exchange[] {
    const since = this.connectingSince ?? this.exchanges.length;
    this.connectingSince = state === "connecting" || state === "reconnecting" ? since : undefined;
    const missteps = state === "connected" ? this.exchanges.slice(since).filter(isMisstep) : [];
    for (const row of missteps) {
      if (row.outcome === "cancelled") row.status = "no answer";
      row.outcome = "declined";
      row.findings = row.findings.filter(({ id, severity }) => severity !== "error" && id !== LATE_REPLY.id);
    }
    return missteps;
  }

  private begin({ seq, t }: TraceEvent, row: Row): Exchange {
    const exchange: Exchange = {
      index: this.exchanges.length,
      seq,
      target: "",
      outcome: "none",
      status: "",
      start: t,
      bytes: 0,
      revision: this.revision,
      http: [],
      findings: [],
      ...row,
    };
    this.exchanges.push(exchange);
    return exchange;
  }

  private addFrame(event: FrameEvent): Exchange[] {
    const frame = readFrame(event);
    const bytes = Math.round((event.dropped ?? byteLength(event.text)) / frame.messages.length);
    const http = event.http === undefined ? undefined : this.https.get(event.http);
    return frame.messages.map((message, index) => {
      const ref = { event, index };
      const exchange = this.answer(ref, message, http) ?? this.beginMessage(ref, message);
      exchange.bytes += bytes;
      if (event.dropped === undefined) exchange.findings.push(...frameFindings(event, frame, message));
      // Not push, which makes room for sixteen more.
      if (http && !exchange.http.includes(http)) exchange.http = exchange.http.concat(http);
      return exchange;
    });
  }

  private beginMessage(request: MessageRef, message: Message): Exchange {
    const { event } = request;
    const { kind, method = kind === "response" ? "(response)" : "(unreadable)" } = message;
    const target = message.method === undefined ? excerpt(event.text) : targetOf(message);
    const exchange = this.begin(event, { kind, dir: event.dir, method: excerpt(method), target, request });
    exchange.revision = asString(at(message.params, "_meta", reserved("protocolVersion"))) ?? this.revision;
    if (event.channel) exchange.kind = event.channel;
    if (kind === "request") {
      const awaiting = { exchange, key: requestKey(event, event.dir, message.id), idType: typeof message.id };
      this.awaitingById.set(awaiting.key, awaiting);
      this.awaiting.set(exchange, awaiting);
      Object.assign(exchange, { outcome: "pending", status: opensStream(method) ? "open" : "pending" });
    } else if (kind !== "notification") {
      Object.assign(exchange, verdictOf(message));
      if (kind === "response" && idKey(message.id))
        exchange.findings.push({ ...UNMATCHED_RESPONSE, evidence: [event.seq] });
    } else if (method === "notifications/cancelled") {
      const id = at(message.params, "requestId");
      // A server ends a subscription by cancelling the client's request.
      const cancelled =
        this.awaitingById.get(requestKey(event, event.dir, id)) ?? this.awaitingById.get(requestKey(event, "out", id));
      if (cancelled?.exchange.outcome === "pending") end(cancelled.exchange, event, "cancelled", "cancelled");
    }
    return exchange;
  }

  /** Gives a message to the request that it answers: by id, or else by the HTTP response that it came in. */
  private answer(response: MessageRef, message: Message, http: HttpExchange | undefined): Exchange | undefined {
    const { event } = response;
    if (message.method !== undefined) return undefined;
    const byId =
      idKey(message.id) === undefined
        ? undefined
        : this.awaitingById.get(requestKey(event, OPPOSITE[event.dir], message.id));
    // Noise in a stream answers nothing: the real answer may still follow.
    const isNoise = message.kind === "invalid" && http?.response && isEventStream(http);
    const exchange = byId?.exchange ?? (isNoise ? undefined : this.exchangeOf(http?.request.frame));
    if (!exchange || exchange.response) return undefined;

    const awaiting = this.awaiting.get(exchange);
    this.awaiting.delete(exchange);
    if (awaiting && this.awaitingById.get(awaiting.key) === awaiting) this.awaitingById.delete(awaiting.key);
    exchange.response = response;

    const evidence = [exchange.seq, event.seq];
    const mustEchoId = awaiting && message.result !== undefined;
    if (mustEchoId && byId?.idType !== typeof message.id) exchange.findings.push({ ...ID_MISMATCH, evidence });
    if (exchange.outcome === "declined") return end(exchange, event, "declined", "late");
    if (exchange.findings.some(({ id }) => id === "client/timeout" || id === "client/cancelled")) {
      exchange.findings.push({ ...LATE_REPLY, evidence });
      return end(exchange, event, exchange.outcome, "late");
    }
    if (isHandshake(exchange.method)) {
      const agreed = asString(at(message.result, "protocolVersion")) ?? exchange.revision;
      if (message.result !== undefined) exchange.revision = agreed;
      // An answer that is marked as a probe came on a connection of its own.
      if (message.result !== undefined && !event.probe) this.revision = agreed;
    }
    const { outcome, status } = verdictOf(message);
    const httpStatus = http?.response?.status ?? 0;
    return end(exchange, event, outcome, httpStatus >= 400 ? `${httpStatus} ${status}` : status);
  }

  private addOther(event: Exclude<TraceEvent, FrameEvent>): Exchange | undefined {
    const row = (kind: Exchange["kind"], method: string, text: string, dir?: Direction) =>
      this.begin(event, { kind, dir, method, text, target: excerpt(text), bytes: dir ? byteLength(text) : 0 });
    switch (event.type) {
      case "http-request":
        return this.addHttpRequest(event);
      case "output": {
        const exchange = row("output", event.stream, event.text, "in");
        if (event.stream === "stdout") exchange.findings.push({ ...STDOUT_NOISE, evidence: [event.seq] });
        return Object.assign(exchange, { status: event.stream === "stdout" ? "noise" : "" });
      }
      case "state":
        return row("state", event.state, event.detail);
      case "sse":
        return row("sse", `event: ${excerpt(event.event)}`, event.text, "in");
      case "finding": {
        const { id, severity, message } = event.finding;
        const exchange = this.exchangeOf(event.about) ?? row("finding", id, message);
        exchange.findings.push(event.finding);
        if (id === "client/cancelled") end(exchange, event, "cancelled", "cancelled");
        else if (severity === "error" && !exchange.response) end(exchange, event, "failed", failureWord(exchange, id));
        return exchange;
      }
      default:
        return this.addHttpProgress(event);
    }
  }

  private addHttpRequest(request: HttpRequestEvent): Exchange {
    const { method, url, purpose, frame, channel, body = "" } = request;
    const http = { request };
    this.https.set(request.seq, http);
    const target = purpose ? `${purpose} · ${url}` : url;
    const exchange =
      this.exchangeOf(frame) ??
      this.begin(request, {
        kind: channel ?? "http",
        dir: "out",
        method: channel ?? method,
        target: channel ? excerpt(purpose ?? "") : target,
        outcome: "pending",
        status: "pending",
        bytes: byteLength(body),
      });
    for (const carried of [this.bySeq.get(frame ?? -1) ?? exchange].flat()) carried.http.push(http);
    return exchange;
  }

  private addHttpProgress(event: Extract<TraceEvent, { type: "http-response" | "http-body" | "http-end" }>) {
    const http = this.https.get(event.http);
    const exchange = this.exchangeOf(event.http);
    if (!http || !exchange) return undefined;
    if (event.type === "http-response") {
      http.response = event;
      // A request's outcome is its answer; of anything else, HTTP tells all there is to know.
      if (exchange.kind === "request") return exchange;
      const streaming =
        event.status === 200 && (exchange.kind === "model" || (exchange.kind === "http" && isEventStream(http)));
      if (streaming) exchange.status = "open";
      else end(exchange, event, event.status < 400 ? "ok" : "failed", event.status ? String(event.status) : "opaque");
    } else if (event.type === "http-body") {
      http.body = event.text;
      exchange.bytes += byteLength(event.text);
    } else {
      http.error = event.error;
      http.end = event;
      if (event.summary) exchange.target += ` · ${excerpt(event.summary)}`;
      if (!exchange.request && exchange.outcome === "pending") {
        const word = exchange.kind === "model" ? "ok" : "closed";
        end(exchange, event, event.error ? "failed" : "ok", event.error ? "failed" : word);
      }
    }
    return exchange;
  }
}

function isMisstep({ kind, method, outcome, http }: Exchange): boolean {
  if (outcome === "ok" || outcome === "pending" || outcome === "none") return false;
  if (kind === "http") return http[0]?.request.purpose === EVENT_STREAM;
  return kind === "response" || isHandshake(method) || method === "notifications/initialized";
}

const isEventStream = ({ response }: HttpExchange) =>
  response?.headers.some(([name, value]) => /^content-type$/i.test(name) && /text\/event-stream/i.test(value));

function failureWord(exchange: Exchange, findingId: Finding["id"]): string {
  const status = httpStatusOf(exchange) ?? 0;
  return findingId === "client/timeout" ? "timeout" : status >= 300 ? String(status) : "failed";
}

function end(exchange: Exchange, event: TraceEvent, outcome: Exchange["outcome"], status: string): Exchange {
  const isProbe = exchange.request?.event.probe ?? exchange.http[0]?.request.probe;
  exchange.outcome = isProbe && (outcome === "error" || outcome === "failed") ? "declined" : outcome;
  exchange.status = status;
  const isUntimed = exchange.request?.event.untimed ?? (event.type === "frame" && event.untimed);
  if (!isUntimed) exchange.end = event.t;
  return exchange;
}
