import { COMMON } from "../../base/catalogue/common";
import { Failure, toFailure } from "../../base/finding";
import { printJson } from "../../json/print";
import { at, type Json, type JsonObject } from "../../json/value";
import type { FrameEvent } from "../../trace/events";
import type { HeaderList } from "../../base/headers";
import type { Exchange } from "../../trace/exchange";
import { idKey, readFrame, type Message } from "../../trace/messages";
import type { Trace } from "../../trace/trace";
import type { Receiver, Transport } from "../../transport/transport";
import { onAbort } from "../../base/wait";
import { Deadline, type Timeouts } from "./deadline";
import { Lingering } from "./lingering";
import { cancelled, disconnected, neverAccepted, timedOut, traceFull } from "./failures";

export type Answer = { result: Json; error?: undefined } | { error: Json; result?: undefined };
/** The server's answer, a result or an error. Only the lack of one is thrown. */
export type Reply = Answer & { exchange: Exchange };

export type SendOptions = {
  headers?: HeaderList;
  signal?: AbortSignal;
  timeouts: Timeouts;
  /** How the server is told that the answer is no longer wanted. */
  cancelBy: "notification" | "hanging-up" | "nothing";
  probe?: true;
  onSent?: (exchange: Exchange) => void;
  onProgress?: (params: Json) => void;
};

/** What the owner of a connection does with everything that is not an answer. */
export type RpcHandlers = {
  request(method: string, params: Json | undefined, signal: AbortSignal): Promise<Answer>;
  notification(method: string, params: Json | undefined): void;
  lost(failure: Failure): void;
};

type Pending = {
  progressToken?: string;
  /** Its own exchange with the server is over, so only a stream that all requests share can bring the answer. */
  isDelivered: boolean;
  deadline: Deadline;
  onProgress?: (params: Json) => void;
  settle(outcome: Reply | Failure): void;
};

/** Requests and replies over one transport. It knows JSON-RPC, progress and cancelling, and nothing else of MCP. */
export class Rpc implements Receiver {
  /** Whether the server has answered any request yet. */
  hasAnswered = false;
  private transport?: Transport;
  private ended?: Failure;
  private retired?: Failure;
  private transportClosed?: Promise<void>;
  private readonly closing = new AbortController();
  /** Aborts when the connection is closed or lost. */
  readonly closed = this.closing.signal;
  private readonly pending = new Map<Exchange, Pending>();
  private readonly serving = new Map<string | undefined, AbortController>();
  private pauses = 0;
  private readonly lingering = new Lingering();

  constructor(
    readonly trace: Trace,
    private readonly handlers: RpcHandlers,
  ) {}

  /** Why the connection takes no new calls, once it does not. */
  get endedBy(): Failure | undefined {
    return this.retired ?? this.ended;
  }

  get isOpen(): boolean {
    return !this.endedBy;
  }

  attach(transport: Transport): void {
    this.transport = transport;
    const unsubscribe = this.trace.subscribe(() => {
      if (!this.trace.isFull) return;
      unsubscribe();
      // Not at once: the trace's other listeners have yet to hear of this event, and must hear of it first.
      queueMicrotask(() => this.lost(traceFull(this.trace.allowance)));
    });
    onAbort(this.closed, unsubscribe);
  }

  /** Sends any text. Resolves with the answer if the text holds a request, and otherwise once it is delivered. */
  async send(text: string, options: SendOptions): Promise<Reply | undefined> {
    const { transport, trace } = this;
    if (this.ended || !transport) throw this.ended ?? disconnected();
    if (options.signal?.aborted) throw cancelled();
    const frame = trace.append({ type: "frame", dir: "out", text, probe: options.probe } as const);
    const { messages } = readFrame(frame);
    const index = Math.max(
      0,
      messages.findIndex(({ kind }) => kind === "request"),
    );
    const message = messages[index];
    const exchange = trace.log.exchangeOf(frame.seq, index);
    if (!message || !exchange) throw new Error("A frame was left out of the log.");
    options.onSent?.(exchange);

    return new Promise((resolve, reject) => {
      const isRequest = message.kind === "request";
      const connection = new AbortController();
      let stopLingering: (() => void) | undefined;
      const finish = () => {
        if (!this.pending.delete(exchange)) return false;
        deadline.stop();
        release();
        // The stream that brought the answer should end now, but some servers leave it open.
        if (!pending.isDelivered) stopLingering ??= this.lingering.add(() => connection.abort());
        if (this.retired) queueMicrotask(() => this.closeIfIdle());
        return true;
      };
      const settle = (outcome: Reply | Failure) => {
        if (!finish()) return;
        this.hasAnswered ||= !(outcome instanceof Failure);
        if (!(outcome instanceof Failure)) return resolve(outcome);
        const failure = outcome.at(frame.seq);
        if (!exchange.findings.some(({ id }) => id === failure.finding.id)) trace.report(failure.finding, frame.seq);
        reject(failure);
      };
      const giveUp = (failure: Failure) => {
        settle(failure);
        if (options.cancelBy === "hanging-up" || !isRequest) connection.abort();
        else if (options.cancelBy === "notification")
          this.post({ method: "notifications/cancelled", params: { requestId: message.id, reason: failure.message } });
      };
      const deadline = new Deadline(options.timeouts, (limit) =>
        giveUp(timedOut(exchange.method, options.timeouts, limit)),
      );
      const progressToken = idKey(at(message.params, "_meta", "progressToken"));
      const pending = { progressToken, isDelivered: false, deadline, settle, onProgress: options.onProgress };
      this.pending.set(exchange, pending);
      const release = onAbort(options.signal, () => giveUp(cancelled()));
      if (this.pauses === 0) deadline.restart();
      if (!isRequest) stopLingering = this.lingering.add(() => giveUp(neverAccepted()));

      const awaited = () => isRequest && this.pending.has(exchange);
      const delivered = (failure: Failure | undefined) => {
        pending.isDelivered = true;
        stopLingering?.();
        if (failure) settle(failure);
        else if (!isRequest && finish()) resolve(undefined);
        else if (this.retired) settle(this.retired);
      };
      transport.send(frame, { headers: options.headers, signal: connection.signal, awaited }).then(
        () => delivered(undefined),
        (error: unknown) => delivered(toFailure(error)),
      );
    });
  }

  /** Sends a message on which nothing waits. If it fails, the log says so. */
  post(message: JsonObject): void {
    const timeouts = { timeoutMs: 30_000, totalTimeoutMs: Infinity };
    this.send(printJson({ jsonrpc: "2.0", ...message }), { timeouts, cancelBy: "nothing" }).catch(() => {});
  }

  receive(text: string, origin?: Pick<FrameEvent, "http" | "eventId">): void {
    const frame = this.trace.append({ type: "frame", dir: "in", text, ...origin } as const);
    if (this.ended) return;
    readFrame(frame).messages.forEach((message, index) => {
      const exchange = this.trace.log.exchangeOf(frame.seq, index);
      if (message.kind === "notification") this.onNotification(message);
      else if (message.kind === "request") void this.serve(message);
      else if (exchange) this.pending.get(exchange)?.settle(replyFrom(message, exchange));
    });
  }

  lost(failure: Failure): void {
    const wasOpen = this.isOpen;
    void this.close(failure);
    if (wasOpen) this.handlers.lost(failure);
  }

  retire(failure: Failure): void {
    if (!this.isOpen) return;
    this.retired = failure;
    for (const pending of this.pending.values()) if (pending.isDelivered) pending.settle(failure);
    this.handlers.lost(failure);
    this.closeIfIdle();
  }

  /** Fails whatever is still waiting. Without a `cause` the closing is on purpose, and the server is told. */
  async close(cause?: Failure): Promise<void> {
    if (this.ended) return this.transportClosed;
    this.ended = cause ?? disconnected();
    for (const pending of this.pending.values()) pending.settle(this.ended);
    for (const serving of this.serving.values()) serving.abort();
    this.closing.abort();
    this.lingering.clear();
    await (this.transportClosed = this.transport?.close(!cause && !this.retired));
  }

  /** Stops every request's clocks while the user is waited for. Returns what lets them run again. */
  pause(): () => void {
    this.pauses++;
    for (const { deadline } of this.pending.values()) deadline.stop();
    return () => {
      if (--this.pauses === 0) for (const { deadline } of this.pending.values()) deadline.restart();
    };
  }

  private closeIfIdle() {
    if (this.pending.size === 0) void this.close(this.retired);
  }

  private onNotification({ method = "", params }: Message) {
    if (method === "notifications/cancelled") this.serving.get(idKey(at(params, "requestId")))?.abort();
    if (method === "notifications/progress") {
      const token = idKey(at(params, "progressToken"));
      for (const { progressToken, deadline, onProgress } of this.pending.values()) {
        if (token === undefined || token !== progressToken) continue;
        if (this.pauses === 0) deadline.restart();
        onProgress?.(params ?? null);
      }
    }
    this.handlers.notification(method, params);
  }

  /** Answers a request from the server. That may wait on the user, so our own clocks pause meanwhile. */
  private async serve({ id, method = "", params }: Message) {
    const withdrawn = new AbortController();
    const resume = method === "ping" ? undefined : this.pause();
    if (resume) this.serving.set(idKey(id), withdrawn);
    const answer = await this.handlers
      .request(method, params, withdrawn.signal)
      .catch((error: unknown) => ({ error: { code: -32603, message: toFailure(error).message } }));
    if (resume) this.serving.delete(idKey(id));
    resume?.();
    if (!withdrawn.signal.aborted) this.post({ id, ...answer });
  }
}

function replyFrom({ result, error }: Message, exchange: Exchange): Reply | Failure {
  if (error !== undefined) return { error, exchange };
  if (result !== undefined) return { result, exchange };
  const fault = exchange.findings.findLast(({ severity }) => severity === "error");
  return fault
    ? new Failure({ ...fault, source: "server" })
    : COMMON.failure("json/invalid", "The answer is unreadable.", "");
}
