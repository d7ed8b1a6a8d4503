import { printJson } from "../../json/print";
import { replaceAt } from "../../json/spans";
import { at, type JsonObject } from "../../json/value";
import { isHandshake, isModern, reserved } from "../../base/spec/revisions";
import { opensStream, type Exchange } from "../../trace/exchange";
import { idKey, parseFrame, readMessage, type Message } from "../../trace/messages";
import type { Trace } from "../../trace/trace";
import { sleep } from "../../base/wait";
import { introduce, modernised, outcomeOfTask } from "./eras";
import { matchingRequests, notRecorded } from "./match";
import { lastRequestOf, LISTEN, SUBSCRIPTION_ID, messageText, withoutMeta, type RecordedRequest } from "./requests";

type Send = (text: string) => void;

/** The official SDK drops progress that it reads together with the answer. */
const PAUSE_MS = 20;

const isModernRequest = ({ params }: Message) => at(params, "_meta", reserved("protocolVersion")) !== undefined;

/** A trace as a server, for one client: it remembers which answers that client has had. */
export class Replay {
  private readonly byMethod = new Map<string, RecordedRequest[]>();
  private readonly played = new Set<RecordedRequest>();
  private readonly questions = new Map<string | undefined, () => void>();
  private readonly running = new Map<string | undefined, AbortController>();
  private readonly answering = new Set<Promise<void>>();
  private finished = false;
  private questionCount = 0;

  /** `recording` is told of every frame, as the client would record it. */
  constructor(
    private readonly originals: RecordedRequest[],
    private readonly recording?: Trace,
  ) {
    for (const original of originals) {
      const { method, outcome } = original.exchange;
      const usable = isHandshake(method) ? outcome === "ok" : original.isAnswered;
      if (!usable && !opensStream(method)) continue;
      if (!this.byMethod.get(method)?.push(original)) this.byMethod.set(method, [original]);
    }
  }

  /** Takes a frame from the client. Resolves when there is no more to send about it. */
  async receive(text: string, deliver: Send): Promise<void> {
    this.recording?.append({ type: "frame", dir: "out", text });
    const send = (frame: string) => {
      this.recording?.append({ type: "frame", dir: "in", text: frame });
      deliver(frame);
    };
    const { parsed, messages } = parseFrame(text);
    await Promise.all(
      messages.map(async (message) => {
        const { kind, id, method, params } = message;
        if (kind === "request") {
          const answering = this.answer(message, send);
          this.answering.add(answering);
          await answering;
          this.answering.delete(answering);
        } else if (kind === "response") this.questions.get(idKey(id))?.();
        else if (kind === "invalid") {
          const error = { code: parsed.ok ? -32600 : -32700, message: "This is not a JSON-RPC message." };
          send(printJson({ jsonrpc: "2.0", id: id ?? null, error }));
        } else if (method === "notifications/cancelled") this.running.get(idKey(at(params, "requestId")))?.abort();
      }),
    );
  }

  /** The client will say no more: sends the answers that are owed, without waiting for replies to questions. */
  async finish(): Promise<void> {
    this.finished = true;
    for (const resume of this.questions.values()) resume();
    await Promise.all(this.answering);
  }

  private async answer(request: Message, send: Send) {
    const { id, method = "" } = request;
    const params = withoutMeta(request.params);
    const recorded = this.byMethod.get(method) ?? [];
    const matches = isHandshake(method)
      ? recorded.filter((original) => original.params.protocolVersion === params.protocolVersion)
      : matchingRequests(recorded, params);
    const original = matches.find((match) => !this.played.has(match)) ?? matches.at(-1);
    if (original) return this.play(original, request, send);

    const reply = (body: JsonObject) => send(printJson({ jsonrpc: "2.0", ...body }));
    if (isHandshake(method)) reply({ id, result: introduce(this.originals, method, params) });
    else if (method === "ping" || method === "logging/setLevel")
      reply({ id, result: isModernRequest(request) ? { resultType: "complete" } : {} });
    else if (method === "events/poll" && recorded.some((poll) => endsAt(poll, params)))
      reply({ id, result: { resultType: "complete", events: [], cursor: params.cursor } });
    else if (method === LISTEN) {
      const _meta = { [reserved("subscriptionId")]: id };
      reply({ method: "notifications/subscriptions/acknowledged", params: { ...params, _meta } });
    } else reply({ id, error: notRecorded(method, params, recorded, [...this.byMethod.keys()]) });
  }

  private async play(original: RecordedRequest, request: Message, send: Send) {
    const isRepeat = this.played.has(original);
    this.played.add(original);
    const cancel = new AbortController();
    this.running.set(idKey(request.id), cancel);
    // A client that hears of a change asks again, so repeating that news would never end.
    const isDue = ({ method }: Exchange) => !isRepeat || !/\/(list_changed|updated)$/.test(method);
    for (const message of original.during.filter(isDue)) {
      if (cancel.signal.aborted) break;
      if (message.kind === "notification") notify(message, request, send);
      else if (!isModernRequest(request)) await this.ask(message, original, send, cancel.signal);
    }
    if (original.during.length > 0) await sleep(PAUSE_MS, cancel.signal);
    this.running.delete(idKey(request.id));
    if (cancel.signal.aborted || request.method === LISTEN || !original.exchange.response) return;
    const id = printJson(request.id ?? null);
    const answer = replaceAt(answerText(original, isModernRequest(request)), ["id"], id);
    send(opensStream(request.method) ? replaceAt(answer, ["result", ...SUBSCRIPTION_ID], id) : answer);
    for (const message of original.after.filter(isDue)) notify(message, request, send);
  }

  /** Puts a recorded question to the client, and waits if the server did. */
  private async ask({ request, response }: Exchange, { exchange }: RecordedRequest, send: Send, signal: AbortSignal) {
    if (!request || this.finished) return;
    const id = String(this.questionCount++);
    const answered = new Promise<void>((resolve) => {
      this.questions.set(id, resolve);
      signal.addEventListener("abort", () => resolve());
    });
    send(replaceAt(messageText(request), ["id"], id));
    if (response && response.event.seq < (exchange.response?.event.seq ?? 0)) await answered;
    this.questions.delete(id);
  }
}

/** Whether a recorded poll gave out this cursor. If none was made with it, the recording has nothing later. */
const endsAt = (poll: RecordedRequest, { name, cursor }: JsonObject) =>
  typeof cursor === "string" &&
  poll.params.name === name &&
  at(readMessage(poll.exchange.response)?.result, "cursor") === cursor;

function notify({ request: recorded, method }: Exchange, { id = null, params }: Message, send: Send) {
  const isProgress = method === "notifications/progress";
  const token = isProgress ? at(params, "_meta", "progressToken") : id;
  if (!recorded || token === undefined) return;
  send(
    replaceAt(
      messageText(recorded),
      ["params", ...(isProgress ? ["progressToken"] : SUBSCRIPTION_ID)],
      printJson(token),
    ),
  );
}

function answerText(original: RecordedRequest, forModern: boolean): string {
  const { method, revision } = original.exchange;
  // A legacy client knows no rounds of input and no modern tasks, so it gets what they came to.
  const last = isModern(revision) && !forModern ? lastRequestOf(original) : original;
  const response = last.exchange.response ?? original.exchange.response;
  const text = response ? messageText(response) : "";
  if (last !== original && last.exchange.method === "tasks/get") return outcomeOfTask(text);
  return forModern && !isModern(revision) ? modernised(text, method, readMessage(response)?.result) : text;
}
