import type { Finding } from "../base/finding";
import { asObject, asString, at, isNumber, type Json } from "../json/value";
import type { Direction, HttpEndEvent, HttpRequestEvent, HttpResponseEvent } from "./events";
import type { Message, MessageRef } from "./messages";

export type HttpExchange = {
  request: HttpRequestEvent;
  response?: HttpResponseEvent;
  body?: string;
  error?: string;
  end?: HttpEndEvent;
};

/** One row of the log: a request with its answer, or anything else that happened. */
export type Exchange = {
  /** Its place in the log. */
  index: number;
  /** The event that began it. */
  seq: number;
  /** Messages of an MCP App's view are all `app`, and requests to a model `model`, so that nothing takes them for the server's. */
  kind: Message["kind"] | "app" | "model" | "http" | "sse" | "output" | "state" | "finding";
  dir?: Direction;
  method: string;
  target: string;
  /** `error`: the other side said no. `failed`: no usable answer came. `declined`: a refusal that is no fault. */
  outcome: "pending" | "ok" | "error" | "failed" | "cancelled" | "declined" | "none";
  /** The outcome in a word or a code. */
  status: string;
  start: number;
  end?: number;
  bytes: number;
  revision?: string;
  /** The message that began it, and the one that answered. */
  request?: MessageRef;
  response?: MessageRef;
  /** The text of an exchange that has no message. */
  text?: string;
  http: HttpExchange[];
  findings: Finding[];
};

/** Whether a request of this method stays open to carry notifications. */
export const opensStream = (method: string | undefined): boolean =>
  method === "subscriptions/listen" || method === "events/stream";

export const isFailed = ({ outcome }: Exchange): boolean => outcome === "error" || outcome === "failed";

/** The status of its latest HTTP response. */
export const httpStatusOf = (exchange: Exchange | undefined): number | undefined =>
  exchange?.http.at(-1)?.response?.status;

export const durationOf = ({ start, end }: Exchange): number | undefined =>
  end === undefined ? undefined : end - start;

const TARGET_LENGTH = 300;

/** The start of a text, as a copy: a slice would keep the whole of a large text in memory. */
export const excerpt = (text: string): string =>
  text.length > TARGET_LENGTH ? `${text.slice(0, TARGET_LENGTH).split("").join("")}…` : text;

const scalar = (value: Json | undefined) => (isNumber(value) ? value.toString() : asString(value));

const TARGET_KEYS = ["name", "uri", "taskId", "level", "cursor", "protocolVersion", "reason", "message"];

const spaced = (left = "", right = "") => (left && right ? `${left} ${right}` : left || right);

/** What a message is about, in a few words. */
export function targetOf({ method, params }: Message): string {
  const fields = asObject(params) ?? {};
  if (method === "notifications/message")
    return excerpt(spaced(spaced(scalar(fields.level), scalar(fields.logger)), scalar(fields.data)));
  if (method === "notifications/progress") {
    return excerpt(
      spaced([scalar(fields.progress), scalar(fields.total)].filter(Boolean).join("/"), scalar(fields.message)),
    );
  }
  if (method === "completion/complete")
    return excerpt(spaced(scalar(at(fields.argument, "name")), scalar(at(fields.argument, "value"))));
  return excerpt(TARGET_KEYS.map((key) => scalar(fields[key])).find((value) => value !== undefined) ?? "");
}

/** What an answer means for its request. */
export function verdictOf({ kind, result, error }: Message): Pick<Exchange, "outcome" | "status"> {
  if (kind === "invalid") return { outcome: "failed", status: "unreadable" };
  if (error !== undefined) return { outcome: "error", status: excerpt(scalar(at(error, "code")) ?? "error") };
  if (at(result, "isError") === true) return { outcome: "error", status: "tool error" };
  const type = at(result, "resultType");
  return { outcome: "ok", status: type === "input_required" ? "needs input" : type === "task" ? "task" : "ok" };
}
