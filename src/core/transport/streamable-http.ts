import { toFailure } from "../finding";
import type { FrameEvent, HeaderList } from "../trace/events";
import { sleep } from "../wait";
import { noAnswer, sessionLost, StatusFailure } from "./failures";
import { readText, recordBody, type HttpAnswer, type HttpClient } from "./http";
import { isEventStream, readEvents, type StreamPosition } from "./sse";
import type { Delivery, Receiver, Transport } from "./transport";

const DEFAULT_RETRY_MS = 1000;
const MIN_RETRY_MS = 50;
const DELETE_TIMEOUT_MS = 3000;
/** How many resumptions in a row may bring nothing new. */
const MAX_IDLE_RESUMPTIONS = 30;

const retryDelay = ({ retryMs = DEFAULT_RETRY_MS }: StreamPosition) => Math.max(retryMs, MIN_RETRY_MS);

export class StreamableHttp implements Transport {
  readonly kind = "http";
  private readonly closed = new AbortController();
  private sessionId?: string;
  private revision?: string;

  constructor(
    private readonly http: HttpClient,
    private readonly receiver: Receiver,
  ) {}

  negotiated(revision: string): void {
    this.revision = revision;
  }

  async send(frame: FrameEvent, delivery: Delivery): Promise<void> {
    const signal = AbortSignal.any([this.closed.signal, ...(delivery.signal ? [delivery.signal] : [])]);
    const headers: HeaderList = [
      ["Content-Type", "application/json"],
      ["Accept", "application/json, text/event-stream"],
      ...this.sessionHeaders(),
      ...(delivery.headers ?? []),
    ];
    const answer = await this.http.request({ method: "POST", url: this.http.url, headers, frame, signal });
    const { response, seq } = answer;
    if (response.ok && !frame.probe) this.sessionId ??= response.headers.get("mcp-session-id") ?? undefined;
    if (response.ok && isEventStream(response)) return this.follow(frame, answer, { ...delivery, signal });

    const text = await readText(this.http.trace, answer);
    const claimsJson = /json/i.test(response.headers.get("content-type") ?? "");
    const isFrame = response.ok ? delivery.awaited?.() && claimsJson : false;
    const gone = this.isSessionGone(response.status, text) && sessionLost(seq);
    if (gone) this.http.trace.report(gone.finding, frame.seq);
    if (text && (isFrame || /^\s*[{[][^]*"jsonrpc"/.test(text))) this.receiver.receive(text, { http: seq });
    else if (text) this.http.trace.append({ type: "http-body", http: seq, text });

    if (gone) this.receiver.lost(gone);
    if (!response.ok) throw new StatusFailure(response.status, "POST", text, seq);
    // After a 202 the answer may still come, on the GET stream.
    if (response.status !== 202 && delivery.awaited?.()) {
      throw noAnswer(
        `the server sent ${response.status} with ${text ? (response.headers.get("content-type") ?? "no content type") : "an empty body"}`,
        seq,
      );
    }
  }

  listen(): void {
    this.keepListening().catch((error: unknown) => {
      if (!this.closed.signal.aborted) this.receiver.lost(toFailure(error));
    });
  }

  async close(gracefully: boolean): Promise<void> {
    if (this.closed.signal.aborted) return;
    this.closed.abort();
    if (!gracefully || this.sessionId === undefined) return;
    try {
      const signal = AbortSignal.timeout(DELETE_TIMEOUT_MS);
      const request = { method: "DELETE", url: this.http.url, headers: this.sessionHeaders(), signal, keepalive: true };
      await recordBody(
        this.http.trace,
        await this.http.request({ ...request, purpose: "ending the session", probe: true }),
      );
    } catch {
      // The log has the failure, and there is nothing left to do about it.
    }
  }

  private sessionHeaders(): HeaderList {
    const headers: HeaderList = [];
    if (this.sessionId !== undefined) headers.push(["Mcp-Session-Id", this.sessionId]);
    if (this.revision !== undefined && this.revision >= "2025-06-18")
      headers.push(["MCP-Protocol-Version", this.revision]);
    return headers;
  }

  /** The specification says 404, but many servers answer an unknown session with 400. */
  private isSessionGone(status: number, body: string): boolean {
    if (this.sessionId === undefined) return false;
    return status === 404 ? !body.includes("-32601") : status === 400 && /session|not initiali[sz]ed/i.test(body);
  }

  private get({ lastEventId }: StreamPosition, extra: { signal?: AbortSignal; frame?: FrameEvent; probe?: true }) {
    const headers: HeaderList = [["Accept", "text/event-stream"], ...this.sessionHeaders()];
    if (lastEventId) headers.push(["Last-Event-ID", lastEventId]);
    return this.http.request({ method: "GET", url: this.http.url, headers, purpose: "event stream", ...extra });
  }

  /** Reads a request's stream, and resumes it for as long as the answer is due. */
  private async follow(frame: FrameEvent, first: HttpAnswer, { awaited, signal, headers }: Delivery) {
    const position: StreamPosition = {};
    // Only modern requests mirror themselves in headers, and their streams cannot be resumed.
    const resumable = !headers?.length;
    let answer = first;
    for (let idle = 0; ; idle++) {
      const before = position.lastEventId;
      const broken = await readEvents(this.receiver, answer, position).catch(toFailure);
      if (!awaited?.()) return;
      if (position.lastEventId !== before) idle = 0;
      if (
        !resumable ||
        !position.lastEventId ||
        broken?.finding.id === "limit/frame" ||
        idle === MAX_IDLE_RESUMPTIONS
      ) {
        throw broken ?? noAnswer("the event stream ended without one", answer.seq);
      }
      // A server that hangs up on purpose says how long to wait. One that died should be found out at once.
      await sleep(broken ? MIN_RETRY_MS : retryDelay(position), signal);
      if (!awaited()) return;
      answer = await this.get(position, { signal, frame }).catch((error: unknown) => Promise.reject(broken ?? error));
      if (!answer.response.ok) {
        throw new StatusFailure(
          answer.response.status,
          "resuming GET",
          await recordBody(this.http.trace, answer),
          answer.seq,
        );
      }
    }
  }

  /** The GET stream is optional, so only one that has worked before can show that the server is gone. */
  private async keepListening() {
    const { signal } = this.closed;
    const position: StreamPosition = {};
    let answer = await this.get(position, { signal, probe: true }).catch(() => undefined);
    let hasWorked = false;
    while (answer?.response.ok && isEventStream(answer.response)) {
      hasWorked = true;
      const broken = await readEvents(this.receiver, answer, position).catch(toFailure);
      if (broken?.finding.id === "limit/frame") throw broken;
      await sleep(broken ? MIN_RETRY_MS : retryDelay(position), signal);
      if (signal.aborted) return;
      answer = await this.get(position, { signal }).catch((error: unknown) => Promise.reject(broken ?? error));
    }
    if (!answer) return;
    const body = await recordBody(this.http.trace, answer).catch(() => "");
    if (!hasWorked) return;
    const { status } = answer.response;
    if (this.isSessionGone(status, body)) throw sessionLost(answer.seq);
    if (status !== 405) throw new StatusFailure(status, "GET", body, answer.seq);
  }
}
