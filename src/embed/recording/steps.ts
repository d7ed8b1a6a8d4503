import { clip } from "../../core/base/format";
import { maskAddress, maskBody } from "../../core/secrets";
import type { Direction, HttpRequestEvent, HttpResponseEvent } from "../../core/trace/events";
import { verdictOf, type Exchange, type HttpExchange } from "../../core/trace/exchange";
import { printJson } from "../../core/json/print";
import { readFrame, type MessageRef } from "../../core/trace/messages";
import { endsOf } from "../../core/trace/sequence";

/** One thing that one side sent: a message, or an HTTP request or response that holds none. */
export type Step = {
  /** Its place among all the steps of the trace, from 1. */
  number: number;
  exchange: Exchange;
  seq: number;
  from?: string;
  to?: string;
  isOutgoing: boolean;
  title: string;
  about: string;
  /** What sort of message it is, and its id. */
  sort: string;
  isError: boolean;
  body?: string;
  head?: HttpRequestEvent | HttpResponseEvent;
  /** A response, such as 202, that only acknowledges it. */
  receipt?: HttpResponseEvent;
  /** The HTTP request in whose response it came. */
  stream?: number;
  note?: string;
};

type Draft = Pick<Step, "seq" | "title" | "sort"> & Partial<Step> & { dir: Direction };

/** All that was sent, in the order that it crossed. Changes of state and a process's output were not. */
export function stepsOf(exchanges: readonly Exchange[]): Step[] {
  const https = new Map(exchanges.flatMap(({ http }) => http.map((one) => [one.request.seq, one])));
  const streams = new Set(exchanges.flatMap(({ request, response }) => [request?.event.http, response?.event.http]));
  const drawn = new Set<HttpExchange>();

  const steps = exchanges.flatMap((exchange) => {
    // A batch's messages share one HTTP exchange, as do those of a stream.
    const own = exchange.http.filter(
      (http) =>
        !drawn.has(http) && [exchange.request?.event.seq, exchange.response?.event.seq].includes(http.request.frame),
    );
    for (const http of own) drawn.add(http);
    const messages = [exchange.request, exchange.response].flatMap((ref) => (ref ? [messageStep(exchange, ref)] : []));
    const drafts = [...messages];
    if (exchange.kind === "sse")
      drafts.push({ seq: exchange.seq, dir: "in", title: exchange.method, sort: "SSE", body: exchange.text });
    for (const http of own) drafts.push(...httpSteps(http, messages, streams.has(http.request.seq)));
    return drafts.map(({ dir, ...draft }): Step => {
      const ends = endsOf({ exchange, dir, seq: draft.seq, isAnswer: false });
      return {
        number: 0,
        exchange,
        isOutgoing: dir === "out",
        about: "",
        isError: false,
        ...ends,
        ...draft,
      };
    });
  });

  // A response's head comes once, with its first message.
  const openers = new Map<number, Step>();
  for (const [index, step] of steps.sort((a, b) => a.seq - b.seq).entries()) {
    step.number = index + 1;
    const response = https.get(step.stream ?? -1)?.response;
    if (!response) continue;
    const opener = openers.get(response.seq);
    if (opener) step.note ??= `Came in the same HTTP response as message ${opener.number}.`;
    else step.head = response;
    openers.set(response.seq, opener ?? step);
  }
  return steps;
}

function messageStep(exchange: Exchange, ref: MessageRef): Draft {
  const { seq, dir, text, http: stream } = ref.event;
  const { messages } = readFrame(ref.event);
  const message = messages[ref.index] ?? { kind: "invalid" };
  const { kind, id, value, error } = message;
  const isAnswer = ref === exchange.response;
  const { outcome, status } = verdictOf(message);
  const sort = kind === "response" ? (error === undefined ? "result" : "error") : kind;
  const isUnanswered = kind === "request" && !exchange.response;
  return {
    seq,
    dir,
    stream,
    title: exchange.method,
    about: isAnswer ? (status === "ok" ? "" : status) : exchange.target,
    sort: id === undefined ? sort : `${sort} · id ${clip(printJson(id), 20)}`,
    isError: outcome !== "ok",
    body: messages.length > 1 && value !== undefined ? printJson(value) : text,
    note: isUnanswered ? "The recording has no JSON-RPC response to this." : undefined,
  };
}

/** Adds the heads to the message that the request carried. Returns the steps for what no message stands for. */
function httpSteps({ request, response, body, error }: HttpExchange, messages: Draft[], hasMessages: boolean): Draft[] {
  const carried = messages.find(({ seq }) => seq === request.frame);
  const bare: Draft = {
    seq: request.seq,
    dir: "out",
    title: request.method,
    about: maskAddress(request.url, "REDACTED"),
    sort: "HTTP request",
    body: request.body && maskBody(request.body),
  };
  // A GET that resumes a stream names the message too, but does not carry it. A second POST does.
  const isPost = request.method === "POST";
  const asked =
    !carried || !isPost ? bare : carried.head ? { ...carried, seq: request.seq, receipt: undefined } : carried;
  const steps = asked === carried ? [] : [asked];
  asked.head = request;
  if (!response) asked.note = error ?? asked.note;
  if (!response || hasMessages) return steps;
  if (asked !== bare && !body && response.status >= 200 && response.status < 300) {
    asked.receipt = response;
    return steps;
  }
  const answer: Draft = {
    seq: response.seq,
    dir: "in",
    title: `${response.status} ${response.statusText}`.trim(),
    sort: "HTTP response",
    isError: response.status >= 400,
    body: body && maskBody(body),
    head: response,
  };
  return [...steps, answer];
}
