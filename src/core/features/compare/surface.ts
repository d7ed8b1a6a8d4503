import type { Introduction } from "../../client/protocol/handshake";
import { declaresList, LIST_KINDS, LISTS, type Listing, type ListKind } from "../../client/protocol/lists";
import { asNumber, asString, at, type JsonObject } from "../../json/value";
import { isHandshake } from "../../base/spec/revisions";
import { maskText } from "../../secrets";
import { readMessage } from "../../trace/messages";
import { recordedList, recordedPages, recordedServer } from "../../client/protocol/recorded";
import type { Trace } from "../../trace/trace";

/** What a server offers. A part that is absent is unknown, which is not the same as empty. */
export type Surface = { server?: Introduction & { revision?: string } } & Partial<Record<ListKind, JsonObject[]>>;

/** A list that was cut short would look as if items had been removed. */
export const wholeList = (listing: Listing | undefined): JsonObject[] | undefined =>
  listing?.isWhole ? [...listing.items, ...listing.rejected] : undefined;

/** An empty list, if the server last answered that it has no such method. It then offers nothing of the kind. */
export function unofferedList({ log }: Trace, kind: ListKind): JsonObject[] | undefined {
  const last = log.exchanges.findLast(
    (row) =>
      row.kind === "request" &&
      row.method === LISTS[kind].method &&
      row.dir === "out" &&
      row.response &&
      !row.response.event.probe,
  );
  const isFirstPage = at(readMessage(last?.request)?.params, "cursor") === undefined;
  return isFirstPage && asNumber(at(readMessage(last?.response)?.error, "code")) === -32601 ? [] : undefined;
}

export function surfaceOfTrace(trace: Trace): Surface {
  const greeted = trace.log.exchanges.some(({ method, outcome }) => isHandshake(method) && outcome === "ok");
  const surface: Surface = { server: greeted ? recordedServer(trace) : undefined };
  for (const kind of LIST_KINDS) {
    const pages = recordedPages(trace, kind);
    const before = at(readMessage(pages[0]?.request)?.params, "cursor");
    const after = at(readMessage(pages.at(-1)?.response)?.result, "nextCursor");
    // An empty cursor at the end is a slip, or else the client would have gone on.
    if (asString(before) === undefined && !asString(after))
      surface[kind] = recordedList(trace, kind)?.items ?? unofferedList(trace, kind);
  }
  return surface;
}

/**
 * A list's items by name, as a recording has it: without the secrets in a URI. A server that declares no such
 * capability is known to have none.
 */
export function itemsIn(surface: Surface, kind: ListKind): Map<string, JsonObject> | undefined {
  const { key } = LISTS[kind];
  const items = surface[kind] ?? (surface.server && !declaresList(surface.server.capabilities, kind) ? [] : undefined);
  if (!items) return undefined;
  const named = new Map<string, JsonObject>();
  for (const [name, item] of new Map(items.map((one) => [asString(one[key]) ?? "", one]))) {
    const masked = maskText(name);
    named.set(named.has(masked) ? `${masked} (item ${named.size + 1})` : masked, item);
  }
  return named;
}
