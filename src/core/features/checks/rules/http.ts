import type { RequirementId } from "../../../base/catalogue/requirements";
import type { Rule } from "../../../base/finding";
import { tryParseJson } from "../../../json/parse";
import { briefJson } from "../../../json/print";
import { asArray, at } from "../../../json/value";
import { headerValue } from "../../../base/headers";
import { EVENT_STREAM } from "../../../trace/events";
import type { HttpExchange } from "../../../trace/exchange";
import { idKey, type Message } from "../../../trace/messages";
import { eventKey, type Conversation, type ServerMessage } from "../../../trace/conversation";

/** An HTTP response, once at its head and once at its end. `sent` is what was posted: of a batch, its first request if it has one. */
export type ServerResponse = HttpExchange & {
  moment: "head" | "end";
  status: number;
  sent?: Message;
  /** The responses that came before it in the same row, such as the stream that it resumes. */
  earlier: HttpExchange[];
  past: Conversation;
};

const header = ({ response }: HttpExchange, name: string) => headerValue(response?.headers ?? [], name);
const typeOf = (http: HttpExchange) => header(http, "content-type")?.split(";")[0]?.trim().toLowerCase();
const isStream = (http: HttpExchange) => typeOf(http) === "text/event-stream";
/** A page sees only the headers that CORS exposes. Date is not among them, so it shows that the rest are there too. */
const showsAllHeaders = (http: HttpExchange) => header(http, "date") !== undefined;

const PROXIES =
  /nginx|openresty|tengine|angie|kong|apisix|cloudflare|cloudfront|envoy|awselb|google frontend|vercel|netlify|fly\/|railway|varnish|akamai|gateway|proxy/i;
const PROXY_HEADERS = [
  "via",
  "cf-ray",
  "x-amz-cf-id",
  "x-azure-ref",
  "x-cache",
  "x-served-by",
  "x-envoy-upstream-service-time",
];
/** A proxy acts on X-Accel-Buffering and takes it out, so behind one its absence shows nothing. */
const showsProxy = (http: HttpExchange) =>
  PROXIES.test(header(http, "server") ?? "") || PROXY_HEADERS.some((name) => header(http, name) !== undefined);

/** Clients of HTTP+SSE do not ask for a stream when they POST. */
export const isStreamablePost = ({ request }: HttpExchange): boolean =>
  request.method === "POST" && /text\/event-stream/i.test(headerValue(request.headers, "accept") ?? "");

const isAccepted = (http: ServerResponse, moment = "head") =>
  http.moment === moment && isStreamablePost(http) && http.status >= 200 && http.status < 300;
const isChallenge = ({ moment, status, sent }: ServerResponse) => moment === "head" && status === 401 && sent;
const challengeOf = (http: ServerResponse) => header(http, "www-authenticate") ?? "";
const metadataOf = ({ moment, status, request, body }: ServerResponse) =>
  moment === "end" && status === 200 && request.url.includes("/.well-known/oauth-protected-resource")
    ? tryParseJson(body ?? "")
    : undefined;

export const HTTP_RULES: Rule<ServerResponse, RequirementId>[] = [
  {
    id: "http/answer-type",
    when: (http) => isAccepted(http) && http.sent?.kind === "request",
    fault: (http) =>
      !isStream(http) &&
      typeOf(http) !== "application/json" &&
      `A request got ${http.status}, and its content type is ${briefJson(typeOf(http))}.`,
    fix: "Answer a request with application/json or text/event-stream.",
  },
  {
    id: "http/notification-status",
    when: (http) => isAccepted(http, "end") && (http.sent?.kind === "notification" || http.sent?.kind === "response"),
    fault: ({ status, body, sent }) =>
      (status !== 202 || Boolean(body)) && `A ${sent?.kind} got ${status}${body ? " with a body" : ""}.`,
    fix: "Answer notifications and responses with 202 and no body.",
  },
  {
    id: "http/session-id",
    when: (http) => isAccepted(http) && header(http, "mcp-session-id"),
    fault: (http) =>
      /[^\x21-\x7e]/.test(header(http, "mcp-session-id") ?? "") &&
      "The session id has a space or a character that is not ASCII.",
    fix: "Use only the characters 0x21 to 0x7E, as a UUID does.",
  },
  {
    id: "http/get-answer",
    when: ({ moment, request, status, past }) =>
      moment === "head" &&
      past.isStreamable &&
      request.method === "GET" &&
      // The doctor tries other paths too.
      (request.purpose ?? EVENT_STREAM) === EVENT_STREAM &&
      headerValue(request.headers, "accept") === "text/event-stream" &&
      // A session that has ended, a second stream, a redirect, a sign-in or an outage each has a status of its own.
      (status === 200 ||
        status === 204 ||
        status === 405 ||
        (status === 404 && !headerValue(request.headers, "mcp-session-id"))),
    fault: (http) => http.status !== 405 && !isStream(http) && `GET got ${http.status} and no event stream.`,
    fix: "Answer 405 if the server has no stream to offer.",
  },
  {
    id: "http/no-priming",
    // Event ids are optional, and without them there is nothing to prime a client with.
    when: (http) => isAccepted(http, "end") && http.end?.primed !== undefined,
    fault: ({ end }) =>
      !end?.primed && "A stream has event ids, but does not begin with an id and an empty data field.",
    fix: "Send such an event at once, so that a client can resume a stream that breaks before its first message.",
  },
  {
    id: "http/no-retry",
    // Only the resumption proves that the server closed the connection and meant the stream to go on.
    when: (http) =>
      http.moment === "head" &&
      http.request.method === "GET" &&
      isStream(http) &&
      http.earlier.at(-1)?.end?.closedByServer,
    fault: ({ earlier }) =>
      earlier.every(({ end }) => end?.retryMs === undefined) &&
      "A request's stream was closed before its response, without a retry field.",
    fix: "Send retry: with the milliseconds that a client should wait before it resumes.",
  },
  {
    id: "http/buffering",
    when: (http) => isAccepted(http) && isStream(http) && showsAllHeaders(http) && !showsProxy(http),
    fault: (http) => header(http, "x-accel-buffering") !== "no" && "An event stream lacks X-Accel-Buffering: no.",
    fix: "Add the header, or a proxy such as nginx holds events back.",
  },
  {
    id: "authorization/no-metadata-url",
    // Authorization is optional, so a server with keys of its own sends no such challenge.
    when: (http) => isChallenge(http) && /^bearer\b/i.test(challengeOf(http)),
    fault: (http) =>
      !/\bresource_metadata=/i.test(challengeOf(http)) && "The challenge of a 401 has no resource_metadata.",
    fix: 'Send WWW-Authenticate: Bearer resource_metadata="URL".',
  },
  {
    id: "authorization/no-scope",
    when: (http) => isChallenge(http) && /\bresource_metadata=/i.test(challengeOf(http)),
    fault: (http) => !/[\s,]scope=/i.test(challengeOf(http)) && "The challenge of a 401 has no scope.",
    fix: "Name the scopes that are needed, or clients ask for all of them.",
  },
  {
    id: "authorization/no-issuer",
    when: metadataOf,
    fault: (http) =>
      asArray(at(metadataOf(http), "authorization_servers")).length === 0 &&
      "The resource metadata lists no authorization server.",
    fix: "Put at least one issuer in authorization_servers.",
  },
  {
    id: "authorization/offline-access",
    when: (http) => isChallenge(http) || metadataOf(http),
    fault: (http) =>
      (/\boffline_access\b/.test(challengeOf(http)) ||
        asArray(at(metadataOf(http), "scopes_supported")).includes("offline_access")) &&
      "The server lists offline_access among its own scopes.",
    fix: "Leave it out: refresh tokens are between the client and the authorization server.",
  },
];

const isResumed = ({ http }: ServerMessage) => headerValue(http?.request.headers ?? [], "last-event-id") !== undefined;

/** Which stream a message may come on. */
export const STREAM_RULES: Rule<ServerMessage, RequirementId>[] = [
  {
    id: "http/response-on-get",
    when: (message) => message.past.isStreamable && message.http?.request.method === "GET" && !isResumed(message),
    fault: ({ kind }) => kind === "response" && "A response came on a GET stream that resumes nothing.",
    fix: "Answer in the response to the request's own POST.",
  },
  {
    id: "http/repeated-event-id",
    when: (message) => eventKey(message) && !isResumed(message),
    fault: (message) =>
      (message.past.eventIds.get(eventKey(message)) ?? message.event) !== message.event &&
      `The event id ${briefJson(message.event.eventId)} was used before.`,
    fix: "Make ids unique across all streams of a session, for instance by starting each with its stream's name.",
  },
  {
    id: "http/after-response",
    when: ({ opener, request }) => opener?.kind === "request" && !request,
    fault: ({ event, past }) =>
      (past.answeredStreams.get(event.http) ?? event) !== event &&
      "A message came on a request's stream after the response.",
    fix: "Close the stream once the response is sent.",
  },
  {
    id: "http/broadcast",
    when: (message) => message.kind === "request" && message.past.isStreamable && message.http && !isResumed(message),
    fault: ({ id, event, past }) =>
      (past.requestStreams.get(idKey(id)) ?? event.http) !== event.http &&
      `The request with the id ${briefJson(id)} came on two streams.`,
    fix: "Send each message on one stream, and give each request a new id.",
  },
];
