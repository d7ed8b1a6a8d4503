import { asArray, asNumber, asString, at, type Json } from "../json/value";
import { reserved } from "../base/spec/revisions";
import type { FrameEvent } from "./events";
import { headerValue } from "../base/headers";
import type { Exchange, HttpExchange } from "./exchange";
import { idKey, readFrame, readMessage, type Message } from "./messages";

/** A message from the server, with all that came before it in `past`. */
export type ServerMessage = Message & {
  event: FrameEvent;
  /** The client's request that it answers. */
  request?: Message;
  /** The HTTP response that it came in, and the client's request that opened it. */
  http?: HttpExchange;
  opener?: Message;
  /** How many requests that POST carried, which is more than one in a batch. */
  requestsPosted: number;
  past: Conversation;
};

export const metaOf = (owner: Json | undefined, name: string): Json | undefined => at(owner, "_meta", reserved(name));
export const tokenOf = ({ params }: Message): string => idKey(at(params, "progressToken")) ?? "";
export const subscriptionOf = ({ params }: Message): string | undefined => idKey(metaOf(params, "subscriptionId"));
export const errorCodeOf = ({ error }: Message): number | undefined => asNumber(at(error, "code"));

/** The request that began a row, unless its text has been dropped. */
export function requestOf(exchange: Exchange | undefined): Message | undefined {
  const message = readMessage(exchange?.request);
  return message?.kind === "request" ? message : undefined;
}

/** The requests of the frame that began a row. */
export const postedBy = (exchange: Exchange | undefined): Message[] =>
  exchange?.request ? readFrame(exchange.request.event).messages.filter(({ kind }) => kind === "request") : [];

/** Event ids are unique within a session, so without one nothing can be said. */
export function eventKey({ event, http }: ServerMessage): string | undefined {
  const session = http && headerValue(http.request.headers, "mcp-session-id");
  return session && event.eventId ? `${session} ${event.eventId}` : undefined;
}

/** What one connection has said so far. */
export class Conversation {
  /** Set once the server has answered in it. */
  revision?: string;
  /** Whether it was seen from its handshake on, with no frame dropped. */
  isWhole = false;
  awaitsInitialized = false;
  isStreamable = false;
  serverCapabilities?: Json;
  clientCapabilities?: Json;
  hasAskedForLogs = false;
  readonly tools = new Map<Json | undefined, Json>();
  /** The tool names on the pages read so far. */
  readonly toolNames = new Set<Json | undefined>();
  /** `endedOn` is the stream of the answer, or "channel" where there is only one. */
  readonly progress = new Map<string, { last?: number; endedOn?: number | "channel" }>();
  readonly subscriptions = new Map<string | undefined, { filter?: Json; isAcknowledged?: true }>();
  /** The params of each `events/stream`, by its id. */
  readonly eventStreams = new Map<string | undefined, Json | undefined>();
  /** The cache scope of the page that gave out a cursor. */
  readonly cursorScopes = new Map<string, Json | undefined>();
  /** The frame that last had each event id. */
  readonly eventIds = new Map<string | undefined, FrameEvent>();
  /** The frame that gave each stream the last of the responses that it was opened for. */
  readonly answeredStreams = new Map<number | undefined, FrameEvent>();
  private readonly responseCounts = new Map<number | undefined, number>();
  /** The stream on which each of the server's requests came. */
  readonly requestStreams = new Map<string | undefined, number | undefined>();

  progressOf({ params }: Message) {
    return this.progress.get(idKey(at(params, "_meta", "progressToken")) ?? "");
  }

  sent({ kind, id, method, params }: Message): void {
    if (method === "initialize") {
      this.isWhole = this.awaitsInitialized = true;
      this.clientCapabilities = at(params, "capabilities");
    }
    if (method === "notifications/initialized") this.awaitsInitialized = false;
    if (kind !== "request") return;
    const token = idKey(at(params, "_meta", "progressToken"));
    if (token !== undefined) this.progress.set(token, {});
    if (metaOf(params, "logLevel") !== undefined) this.hasAskedForLogs = true;
    if (method === "subscriptions/listen") this.subscriptions.set(idKey(id), { filter: at(params, "notifications") });
    if (method === "events/stream") this.eventStreams.set(idKey(id), params);
    if (method === "tools/list" && at(params, "cursor") === undefined) this.toolNames.clear();
  }

  /** Comes before the rules see the message, since its own revision judges it. */
  agree({ request, result }: ServerMessage): void {
    if (!request || result === undefined) return;
    const named = request.method === "initialize" ? at(result, "protocolVersion") : undefined;
    const isDiscovery = request.method === "server/discover";
    const asked = metaOf(request.params, "protocolVersion");
    if (isDiscovery && !asArray(at(result, "supportedVersions")).includes(asked ?? null)) return;
    this.revision = asString(named ?? asked) ?? this.revision;
    this.isWhole ||= isDiscovery;
    if (named !== undefined || isDiscovery) this.serverCapabilities = at(result, "capabilities");
  }

  received(message: ServerMessage): void {
    const { kind, id, method, params, result, request, event } = message;
    this.eventIds.set(eventKey(message), event);
    if (kind === "request") this.requestStreams.set(idKey(id), event.http);
    const progress = method === "notifications/progress" && this.progress.get(tokenOf(message));
    if (progress) progress.last = asNumber(at(params, "progress"));
    const subscription = this.subscriptions.get(subscriptionOf(message));
    if (subscription && method === "notifications/subscriptions/acknowledged") subscription.isAcknowledged = true;
    if (!request) return;

    const responses = (this.responseCounts.get(event.http) ?? 0) + 1;
    this.responseCounts.set(event.http, responses);
    if (responses >= message.requestsPosted) this.answeredStreams.set(event.http, event);
    const own = this.progressOf(request);
    if (own) own.endedOn = event.http ?? "channel";
    const cursor = asString(at(result, "nextCursor"));
    if (cursor !== undefined) this.cursorScopes.set(`${request.method} ${cursor}`, at(result, "cacheScope"));
    for (const tool of request.method === "tools/list" ? asArray(at(result, "tools")) : []) {
      this.tools.set(at(tool, "name"), tool);
      this.toolNames.add(at(tool, "name"));
    }
  }
}

/** Something that an extension's rules keep for each conversation, made on first use. */
export function perConversation<Kept>(make: () => Kept): (past: Conversation) => Kept {
  const all = new WeakMap<Conversation, Kept>();
  return (past) => {
    const kept = all.get(past) ?? make();
    all.set(past, kept);
    return kept;
  };
}
