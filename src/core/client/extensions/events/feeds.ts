import { isSame } from "../../../json/equal";
import { asArray, asString, at, isObject, type Json, type JsonObject } from "../../../json/value";
import { subscriptionOf } from "../../../trace/conversation";
import type { Exchange } from "../../../trace/exchange";
import { Follower } from "../../../trace/follower";
import { idKey, readMessage, type MessageRef } from "../../../trace/messages";

/** A line of a feed. It points into the trace, and `itemOf` reads what it says. */
export type Entry = {
  /** `repeat` is an event whose id has come before. `start` is a request that did not merely carry on. */
  kind: "event" | "repeat" | "start" | "gap" | "error" | "terminated";
  /** Its place among all that the feed has had. */
  number: number;
  row: Exchange;
  message: MessageRef;
  /** Its place in the result of a poll. */
  index?: number;
};

/** More than anybody scrolls through. The log keeps the rest. */
export const MAX_ENTRIES = 50_000;

/** All that a trace has of one kind of event. */
export class Feed {
  /** The latest, oldest first. */
  entries: Entry[] = [];
  total = 0;
  events = 0;
  gaps = 0;
  /** The params of the latest request. */
  asked?: Json;
  /** Null if the server gives none, and undefined until it has said. */
  cursor?: string | null;
  private method?: string;
  private readonly ids = new Set<string>();

  add(kind: Entry["kind"], row: Exchange, message: MessageRef, index?: number): void {
    this.entries.push({ kind, number: this.total++, row, message, index });
    if (this.entries.length >= MAX_ENTRIES * 1.25) this.entries = this.entries.slice(-MAX_ENTRIES);
  }

  addEvent(event: Json | undefined, row: Exchange, message: MessageRef, index?: number): void {
    const id = asString(at(event, "eventId"));
    const isRepeat = id !== undefined && this.ids.has(id);
    if (this.ids.size >= 2 * MAX_ENTRIES) {
      const kept = [...this.ids].slice(-MAX_ENTRIES);
      this.ids.clear();
      for (const one of kept) this.ids.add(one);
    }
    if (id !== undefined) this.ids.add(id);
    if (!isRepeat) this.events++;
    this.add(isRepeat ? "repeat" : "event", row, message, index);
  }

  begin(params: Json | undefined, row: Exchange, message: MessageRef): void {
    const cursor = asString(at(params, "cursor")) ?? null;
    const carriesOn =
      row.method === "events/poll" &&
      this.method === row.method &&
      cursor === (this.cursor ?? null) &&
      isSame(at(params, "arguments") ?? {}, at(this.asked, "arguments") ?? {});
    if (!carriesOn) this.add("start", row, message);
    this.method = row.method;
    this.asked = params;
    if (!carriesOn) this.cursor = cursor ?? undefined;
  }

  /** Takes the position that a result or a notification gives. */
  moveTo(holder: Json | undefined, row: Exchange, message: MessageRef): void {
    this.cursor = asString(at(holder, "cursor")) ?? null;
    // Without a cursor there is no position to have skipped from.
    if (at(holder, "truncated") !== true || this.cursor === null) return;
    this.gaps++;
    this.add("gap", row, message);
  }
}

/** The event, or else the params or result that an entry comes from. Undefined if the trace has dropped its text. */
export function itemOf({ message, index }: Entry): Json | undefined {
  const { params, result } = readMessage(message) ?? {};
  return index === undefined ? (params ?? result) : at(result, "events", index);
}

/** Sorts a trace's events by their kind, whether they came by poll or by stream. */
export class Feeds extends Follower {
  readonly byName = new Map<string, Feed>();
  /** The kinds, as they were last listed. */
  listed: JsonObject[] = [];
  private readonly byRow = new WeakMap<Exchange, Feed>();
  private readonly byStream = new Map<string, Feed>();

  /** Starts afresh from the present end of the trace. */
  forget(): void {
    this.catchUp();
    this.byName.clear();
    this.listed = [];
  }

  protected take(row: Exchange, ref: MessageRef): void {
    const { method } = row;
    if (!method.includes("events/")) return;
    const message = readMessage(ref);
    if (!message) return;
    const { id, params, result } = message;
    const streamKey = (name: string | undefined) => `${ref.event.connection} ${name}`;
    if (ref.event.dir === "out") {
      const name = asString(at(params, "name"));
      if (name === undefined || (method !== "events/poll" && method !== "events/stream")) return;
      const feed = this.byName.get(name) ?? new Feed();
      this.byName.set(name, feed);
      this.byRow.set(row, feed);
      if (method === "events/stream") this.byStream.set(streamKey(idKey(id)), feed);
      feed.begin(params, row, ref);
    } else if (message.kind === "notification") {
      const cameOn = this.trace.log.exchangeOf(ref.event.http);
      const feed = this.byStream.get(streamKey(subscriptionOf(message))) ?? (cameOn && this.byRow.get(cameOn));
      if (feed) notify(feed, params, row, ref);
    } else if (result === undefined) return;
    else if (method === "events/list") {
      const isFirstPage = at(readMessage(row.request)?.params, "cursor") === undefined;
      this.listed = (isFirstPage ? [] : this.listed).concat(asArray(at(result, "events")).filter(isObject));
    } else if (method === "events/poll") {
      const feed = this.byRow.get(row);
      feed?.moveTo(result, row, ref);
      asArray(at(result, "events")).forEach((event, index) => feed?.addEvent(event, row, ref, index));
    }
  }
}

function notify(feed: Feed, params: Json | undefined, row: Exchange, ref: MessageRef) {
  const kind = row.method.slice("notifications/events/".length);
  if (kind === "error" || kind === "terminated") feed.add(kind, row, ref);
  if (kind === "event") feed.addEvent(params, row, ref);
  if (kind === "event" || kind === "active" || kind === "heartbeat") feed.moveTo(params, row, ref);
}
