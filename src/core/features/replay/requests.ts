import { isProbeRow } from "../../trace/probe-trace";
import { textAt } from "../../json/spans";
import { asObject, asString, at, type Json, type JsonObject } from "../../json/value";
import { isHandshake, reserved } from "../../base/spec/revisions";
import { atOnce, type Work } from "../../base/work";
import { opensStream, type Exchange } from "../../trace/exchange";
import { idKey, readMessage, type MessageRef } from "../../trace/messages";
import type { Trace } from "../../trace/trace";

/** A recorded request, with all that the server did about it. */
export type RecordedRequest = {
  exchange: Exchange;
  /** Without `_meta`. */
  params: JsonObject;
  /** The server's notifications and requests, up to the answer and after it. */
  during: Exchange[];
  after: Exchange[];
  /** Whether it only carries on an earlier call: a round of input, or a request about a task. */
  continues: boolean;
  /** Whether the trace holds a readable answer. */
  isAnswered: boolean;
  /** The request that carried this call on. */
  next?: RecordedRequest;
};

export const LISTEN = "subscriptions/listen";
export const SUBSCRIPTION_ID = ["_meta", reserved("subscriptionId")];

export const withoutMeta = (params: Json | undefined): JsonObject => ({ ...asObject(params), _meta: undefined });

/** A message as it was written, also if it came in a batch. */
export function messageText({ event, index }: MessageRef): string {
  const text = event.text.trim();
  return text.startsWith("[") ? (textAt(text, [index]) ?? text) : text;
}

export function lastRequestOf(original: RecordedRequest): RecordedRequest {
  while (original.next) original = original.next;
  return original;
}

/** The client's requests in order, each with the server's messages that belong to it. */
export const recordedRequests = (trace: Trace): RecordedRequest[] => atOnce(findRequests(trace));

export function* findRequests({ log }: Trace): Work<RecordedRequest[]> {
  const originals = new Map<Exchange | undefined, RecordedRequest>();
  /** By what later messages call them: a progress token, a subscription, a task, a round of input. */
  const named = new Map<string, RecordedRequest>();
  let open: RecordedRequest[] = [];
  let latest: RecordedRequest | undefined;

  function addRequest(exchange: Exchange) {
    const { id, params } = readMessage(exchange.request) ?? {};
    const { kind, result } = readMessage(exchange.response) ?? {};
    const original: RecordedRequest = {
      exchange,
      params: withoutMeta(params),
      during: [],
      after: [],
      continues: false,
      isAnswered: kind === "response",
    };
    originals.set(exchange, original);
    if (isHandshake(exchange.method)) return;
    if (opensStream(exchange.method)) return void named.set(`listen ${idKey(id)}`, original);

    const round = (of: Json | undefined) =>
      `round ${exchange.method} ${exchange.target} ${asString(at(of, "requestState"))}`;
    const isRound = (original.params.inputResponses ?? original.params.requestState) !== undefined;
    const task = exchange.method.startsWith("tasks/") ? asString(original.params.taskId) : undefined;
    const previous = task === undefined ? isRound && named.get(round(params)) : named.get(`task ${task}`);
    original.continues = isRound || task !== undefined;
    // A poll that comes after the outcome was fetched does not replace it.
    if (previous && previous.exchange.method !== "tasks/result") previous.next = original;

    const taskId = task ?? asString(at(result, "task", "taskId") ?? at(result, "taskId"));
    if (taskId !== undefined) named.set(`task ${taskId}`, original);
    if (at(result, "resultType") === "input_required") named.set(round(result), original);
    const token = idKey(at(params, "_meta", "progressToken"));
    if (token !== undefined) named.set(`progress ${token}`, original);
    if (exchange.response) open.push((latest = original));
  }

  function addServerMessage(message: Exchange) {
    const { params } = readMessage(message.request) ?? {};
    const precedes = ({ exchange }: RecordedRequest) => message.seq <= (exchange.response?.event.seq ?? Infinity);
    open = open.filter(precedes);
    const owner =
      message.method === "notifications/progress"
        ? named.get(`progress ${idKey(at(params, "progressToken"))}`)
        : (named.get(`listen ${idKey(at(params, ...SUBSCRIPTION_ID))}`) ??
          originals.get(log.exchangeOf(message.request?.event.http)) ??
          open.at(-1) ??
          latest);
    if (owner && precedes(owner)) owner.during.push(message);
    else if (message.kind === "notification") owner?.after.push(message);
  }

  for (const exchange of log.exchanges) {
    yield;
    const { kind, dir, method } = exchange;
    if (exchange.kind === "app" || isProbeRow(exchange)) continue;
    if (dir === "out" && kind === "request") addRequest(exchange);
    else if (dir === "in" && (kind === "request" || kind === "notification") && method !== "notifications/cancelled")
      addServerMessage(exchange);
  }
  return [...originals.values()];
}
