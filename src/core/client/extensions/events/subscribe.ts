import { EVENTS } from "../../../base/catalogue/events";
import { Failure, toFailure, type Finding } from "../../../base/finding";
import { formatDuration } from "../../../base/format";
import { MAX_DELAY_MS, sleep, yieldToEventLoop } from "../../../base/wait";
import { asArray, asNumber, asString, at, type Json, type JsonObject } from "../../../json/value";
import { subscriptionOf } from "../../../trace/conversation";
import { httpStatusOf, type Exchange } from "../../../trace/exchange";
import { backoffMs, isTransientStatus } from "../../../transport/retry";
import type { Client } from "../../protocol/client";
import { NO_TIMEOUTS } from "../../protocol/deadline";
import { describeError, describeRefusal } from "../../protocol/failures";
import { onNotification } from "../../protocol/notifications";
import { askPatiently } from "../../protocol/patient";
import type { Reply } from "../../protocol/rpc";

/** A `cursor` of null means from now. `maxAgeMs` bounds what is caught up from a cursor. */
export type Subscription = { name: string; arguments: Json; cursor: string | null; maxAgeMs?: number };

/** The specification's floor, which keeps a server from causing a tight loop. */
const MIN_POLL_MS = 1000;
const DEFAULT_POLL_MS = 5000;
const SILENT_BEATS = 3;
const MIN_SILENCE_MS = 1000;
const MAX_OPENINGS = 4;
/** A stream that lasted this long was sound, and earns a fresh set of attempts. */
const STABLE_MS = 5000;

const refused = (error: Json, exchange: Exchange) =>
  EVENTS.failure(
    "events/refused",
    `The server refused ${exchange.method}: ${describeRefusal(error, exchange)}`,
    "Check the arguments and the cursor, or list the events again.",
  ).at(exchange.seq);

/** Polls until the signal aborts or a Failure is thrown. What comes is read from the trace, by `Feeds`. */
export async function pollEvents(client: Client, subscription: Subscription, stop: AbortSignal): Promise<undefined> {
  const signal = AbortSignal.any([stop, client.rpc.closed]);
  for (let { cursor } = subscription; !stop.aborted;) {
    const params: JsonObject = { ...subscription, cursor };
    const ask = () => client.request("events/poll", params, { signal: stop });
    const { result, error, exchange } = await askPatiently(client, ask, signal);
    if (error !== undefined) throw refused(error, exchange);
    const next = asString(at(result, "cursor")) ?? null;
    // A backlog that does not move is none.
    const isBehind =
      at(result, "hasMore") === true && (next === null ? asArray(at(result, "events")).length > 0 : next !== cursor);
    cursor = next;
    if (isBehind) await yieldToEventLoop();
    else await sleep(Math.max(asNumber(at(result, "nextPollMs")) ?? DEFAULT_POLL_MS, MIN_POLL_MS), signal);
  }
}

/** Keeps a stream open, and opens it anew from its cursor if it breaks. Gives a finding if the server closes it. */
export async function streamEvents(
  client: Client,
  subscription: Subscription,
  stop: AbortSignal,
): Promise<Finding | undefined> {
  const position = { ...subscription };
  for (let openings = 1; !stop.aborted; openings++) {
    const openedAt = performance.now();
    const { ending, wasActive } = await readStream(client, position, stop);
    if (stop.aborted) return undefined;
    if (!(ending instanceof Failure) && ending.error === undefined) {
      const evidence = [ending.exchange.seq];
      return EVENTS.finding("events/closed", "The server closed the stream.", "Resume to open another.", { evidence });
    }
    if (wasActive && performance.now() - openedAt > STABLE_MS) openings = 1;
    const failure = ending instanceof Failure ? ending : refused(ending.error ?? null, ending.exchange);
    const exchange = client.rpc.trace.log.exchangeOf(failure.finding.evidence[0]);
    const status = httpStatusOf(exchange) ?? 0;
    const mayPass = isTransientStatus(status) || (!exchange?.response && status < 400);
    if (!mayPass || !client.rpc.isOpen || openings >= MAX_OPENINGS) throw failure;
    // With jitter, so that a restart does not bring every client back at once.
    await sleep(backoffMs(openings) * (1 + Math.random()), stop);
  }
  return undefined;
}

/** One `events/stream`, which moves the cursor of `position` as it goes. Throws if the server ends the subscription. */
async function readStream(client: Client, position: Subscription, stop: AbortSignal) {
  const id = String(client.context.nextId);
  const hangUp = new AbortController();
  let row: Exchange | undefined;
  let wasActive = false;
  let termination: Failure | undefined;
  let silence: Failure | undefined;
  let limitMs = client.context.config.timeoutMs;
  let timer: ReturnType<typeof setTimeout> | undefined;

  function awaitMore() {
    clearTimeout(timer);
    // A pipe that is open is alive, whatever it carries.
    if (!wasActive || client.transport === "http") timer = setTimeout(giveUp, Math.min(limitMs, MAX_DELAY_MS));
  }
  function giveUp() {
    const [message, fix] = wasActive
      ? [`The stream was silent for ${formatDuration(limitMs)}.`, "Send a heartbeat every heartbeatMs."]
      : [`The stream was not confirmed in ${formatDuration(limitMs)}.`, "Send notifications/events/active first."];
    const finding = EVENTS.finding("events/silent", message, fix, { evidence: row ? [row.seq] : [] });
    client.rpc.trace.report(finding, row?.seq);
    silence = new Failure(finding);
    hangUp.abort();
  }

  const stopHearing = onNotification(client, (message, seq) => {
    const { method = "", params } = message;
    const cameOn = client.rpc.trace.log.exchangeOf(client.rpc.trace.log.exchangeOf(seq)?.request?.event.http);
    const isOurs = subscriptionOf(message) === id || (row !== undefined && cameOn === row);
    if (!isOurs || !method.startsWith("notifications/events/")) return;
    if (method.endsWith("/terminated")) {
      const text = `The server ended the subscription: ${describeError(at(params, "error") ?? null)}`;
      termination = EVENTS.failure("events/terminated", text, "List the events again, and subscribe anew.").at(seq);
      // Its closing result may follow, but no client may count on that.
      clearTimeout(timer);
      timer = setTimeout(() => hangUp.abort(), MIN_SILENCE_MS);
    }
    if (termination) return;
    if (method.endsWith("/active"))
      limitMs = Math.max(SILENT_BEATS * (asNumber(at(params, "heartbeatMs")) ?? Infinity), MIN_SILENCE_MS);
    if (!method.endsWith("/error")) position.cursor = asString(at(params, "cursor")) ?? null;
    wasActive = true;
    awaitMore();
  });

  awaitMore();
  const signal = AbortSignal.any([stop, hangUp.signal]);
  const ending: Reply | Failure = await client
    .request("events/stream", { ...position }, { signal, timeouts: NO_TIMEOUTS, onSent: (sent) => (row = sent) })
    .catch(toFailure);
  clearTimeout(timer);
  stopHearing();
  if (termination) throw termination;
  if (silence && !wasActive) throw silence;
  return { ending: silence ?? ending, wasActive };
}
