import { COMMON } from "../../base/catalogue/common";
import type { Failure } from "../../base/finding";
import { clip, formatBytes, formatCount, formatDuration } from "../../base/format";
import type { Allowance } from "../../base/limits";
import { printJson } from "../../json/print";
import { asNumber, asString, at, type Json } from "../../json/value";
import { httpStatusOf, type Exchange } from "../../trace/exchange";
import type { Timeouts } from "./deadline";

export function timedOut(what: string, limits: Timeouts, limit: keyof Timeouts = "timeoutMs"): Failure {
  const time = formatDuration(limits[limit]);
  const [reason, setting] =
    limit === "timeoutMs" ? [`${time} without an answer or progress`, "Timeout"] : [`${time} in all`, "Overall limit"];
  const fix = `If the server needs longer, raise "${setting}" in the server's settings.`;
  return COMMON.failure("client/timeout", `Loupe gave up on ${what} after ${reason}.`, fix);
}

export const cancelled = (): Failure =>
  COMMON.failure("client/cancelled", "The request was cancelled.", "The server may have acted on it all the same.");

export const disconnected = (): Failure =>
  COMMON.failure(
    "client/cancelled",
    "The connection was closed before the answer came.",
    "The server may have acted on the request all the same.",
  );

export const neverAccepted = (): Failure =>
  COMMON.failure(
    "http/no-answer",
    "The server left this POST open, so Loupe hung up to keep a connection free for calls.",
    "Answer notifications and responses at once, with 202 and no body.",
  );

export const notConnected = (): Failure =>
  COMMON.failure("client/not-connected", "Loupe is not connected to the server.", "Connect, then try again.");

/** A JSON-RPC error in one line. */
export function describeError(error: Json): string {
  const code = asNumber(at(error, "code"));
  return clip(asString(at(error, "message")) ?? printJson(error), 300) + (code === undefined ? "" : ` (${code})`);
}

/** `HTTP 400`, if that is what an error came with. */
export function describeStatus(exchange: Exchange | undefined): string | undefined {
  const status = httpStatusOf(exchange) ?? 0;
  return status >= 400 ? `HTTP ${status}` : undefined;
}

export const describeRefusal = (error: Json, exchange: Exchange): string =>
  [describeError(error), describeStatus(exchange)].filter(Boolean).join(", with ");

export const traceFull = ({ events, text }: Allowance): Failure =>
  COMMON.failure(
    "limit/events",
    `Loupe ended the connection, which had passed ${formatCount(events)} events or ${formatBytes(text)} of small messages and output. The log is whole up to there.`,
    "Look in the log for what the server repeats. Connect in a new tab to start with an empty log.",
  );
