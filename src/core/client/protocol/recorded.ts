import { introductionOf, type Introduction } from "./handshake";
import { LISTS, type Listing, type ListKind } from "./lists";
import { asArray, at, isObject } from "../../json/value";
import type { Exchange } from "../../trace/exchange";
import { readMessage } from "../../trace/messages";
import type { Trace } from "../../trace/trace";

// What a trace shows of its server, for when there is no server to ask.

const isAnswered = (method: string) => (exchange: Exchange) =>
  exchange.kind === "request" &&
  exchange.method === method &&
  exchange.dir === "out" &&
  exchange.outcome === "ok" &&
  !exchange.response?.event.probe;

/** The latest handshake. A trace that starts later has none, and then only its revision may be known. */
export function recordedServer({ log: { exchanges } }: Trace): Introduction & { revision?: string } {
  const handshake = exchanges.findLast(
    (exchange) => isAnswered("initialize")(exchange) || isAnswered("server/discover")(exchange),
  );
  const source = handshake ?? exchanges.findLast(({ kind, outcome }) => kind === "request" && outcome === "ok");
  return { ...introductionOf(readMessage(source?.response)?.result), revision: source?.revision };
}

const cursorOf = (page: Exchange | undefined) => at(readMessage(page?.request)?.params, "cursor");

/** The pages of the latest reading of a list. */
export function recordedPages({ log: { exchanges } }: Trace, kind: ListKind): Exchange[] {
  const pages = exchanges.filter(isAnswered(LISTS[kind].method));
  const latest = pages.slice(
    Math.max(
      0,
      pages.findLastIndex((page) => cursorOf(page) === undefined),
    ),
  );
  const last = latest.at(-1);
  const next = at(readMessage(last?.response)?.result, "nextCursor");
  // A server that takes the empty cursor for none has started again.
  const isRepeat = cursorOf(last) === "" && next === at(readMessage(latest[0]?.response)?.result, "nextCursor");
  return isRepeat && latest.length > 1 ? latest.slice(0, -1) : latest;
}

/** The list as it was last read, or undefined if it never was. */
export function recordedList(trace: Trace, kind: ListKind): Listing | undefined {
  const pages = recordedPages(trace, kind);
  const items = pages.flatMap(({ response }) =>
    asArray(at(readMessage(response)?.result, LISTS[kind].field)).filter(isObject),
  );
  return pages.length === 0 ? undefined : { items, rejected: [], findings: [], isWhole: true };
}
