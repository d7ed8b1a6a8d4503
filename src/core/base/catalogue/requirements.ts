import { specLink, type Page } from "../spec/pages";
import { isRevision, LEGACY_REVISIONS, MODERN_REVISION, REVISIONS, type Revision } from "../spec/revisions";
import type { Finding, Severity } from "./table";

type Revisions = readonly Revision[];

/** `title` says what holds when it passes. Breaking it is an error in the `must` revisions, else a warning. */
export type Requirement = { title: string; page: Page; must?: Revisions; should?: Revisions };

const must = (revisions: Revisions, page: Page, title: string): Requirement => ({ title, page, must: revisions });
const should = (revisions: Revisions, page: Page, title: string): Requirement => ({ title, page, should: revisions });

const ALL = REVISIONS;
const LEGACY = LEGACY_REVISIONS;
const MODERN: Revisions = [MODERN_REVISION];
const since = (first: Revision) => ALL.filter((revision) => revision >= first);
const legacySince = (first: Revision) => LEGACY.filter((revision) => revision >= first);
/** The revisions in which Streamable HTTP has sessions and a GET stream. */
const SESSIONS = legacySince("2025-03-26");

/** What the specification asks of a server, in the order that a check lists it. */
export const REQUIREMENTS = {
  // These are raised outside a check too, from the common and content tables. Here they get their revisions and page.
  "json/invalid": must(ALL, "basic", "Frames are JSON"),
  "jsonrpc/not-a-message": must(ALL, "basic", "Frames are JSON-RPC messages"),
  "jsonrpc/version": must(ALL, "basic", 'Messages have "jsonrpc": "2.0"'),
  "jsonrpc/result-and-error": must(ALL, "basic", "Responses have a result or an error, not both"),
  "jsonrpc/id-mismatch": must(ALL, "basic", "Responses have their request's id"),
  // Two MUSTs that only warn: a trace may begin after the request, and the SDK has one set of legacy types.
  "jsonrpc/unmatched-response": should(ALL, "basic", "Responses answer an open request"),
  "sdk/rejects": should(ALL, "basic", "Results fit the protocol's types"),
  "sdk/rejects-message": should(ALL, "basic", "Notifications and the server's requests fit the protocol's types"),
  "stdio/noise": must(ALL, "stdio", "stdout has only messages"),
  "sse/no-endpoint": must(ALL, "http", "An HTTP+SSE stream names its endpoint"),
  "schema/input-not-object": must(ALL, "tools", "Input schemas are of type object"),
  "schema/output-not-object": must(since("2025-06-18"), "tools", "Output schemas have an allowed type"),
  "schema/invalid": must(since("2025-11-25"), "basic", "Schemas fit the meta-schema of their dialect"),
  "tools/invalid-header-annotation": must(MODERN, "http", "x-mcp-header annotations are valid"),
  "tools/output-missing": must(since("2025-06-18"), "tools", "Tools with an output schema give structured content"),
  "tools/output-schema": must(since("2025-06-18"), "tools", "Structured content fits the output schema"),

  "jsonrpc/leaked-reply": must(ALL, "basic", "Responses go only to the session that asked"),
  "jsonrpc/error-shape": must(ALL, "basic", "Errors have an integer code and a message"),
  "jsonrpc/notification-id": must(ALL, "basic", "Notifications have no id"),
  "lifecycle/early-request": should(LEGACY, "lifecycle", "Requests wait for the handshake"),
  "lifecycle/not-negotiated": {
    ...must(legacySince("2025-06-18"), "lifecycle", "Only negotiated capabilities are used"),
    should: LEGACY,
  },
  "tools/undeclared": must(ALL, "tools", "The tools capability is declared"),
  "resources/undeclared": must(ALL, "resources", "The resources capability is declared"),
  "prompts/undeclared": must(ALL, "prompts", "The prompts capability is declared"),
  "logging/undeclared": must(ALL, "logging", "The logging capability is declared"),
  "progress/unknown-token": must(ALL, "progress", "Progress names a token that the client gave"),
  "progress/not-rising": must(ALL, "progress", "Progress rises"),
  "progress/after-answer": must(ALL, "progress", "Progress stops at the answer"),
  "completion/too-many": must(ALL, "completion", "Completions have at most 100 values"),
  "content/invalid-base64": must(ALL, "resources", "Binary content is base64"),
  "tools/no-text-copy": should(since("2025-06-18"), "tools", "Structured content comes with text"),
  "tools/name": should(since("2025-11-25"), "tools", "Tool names use the allowed characters"),
  "tools/repeated-name": should(since("2025-11-25"), "tools", "Tool names are unique"),
  "elicitation/secret": must(since("2025-06-18"), "elicitation", "Forms ask for no secrets"),
  "elicitation/mode": must(since("2025-11-25"), "elicitation", "Elicitation uses a declared mode"),
  "tasks/first-status": must(["2025-11-25"], "tasks", "Tasks begin as working"),
  "tasks/final-status": must(since("2025-11-25"), "tasks", "Finished tasks stay finished"),
  "tasks/timestamps": must(since("2025-11-25"), "tasks", "Tasks have both timestamps"),
  "tasks/cancel-finished": must(["2025-11-25"], "tasks", "Cancelling a finished task gives -32602"),
  "tasks/required": must(["2025-11-25"], "tasks", "A tool that needs a task refuses plain calls with -32601"),
  "tasks/fields": must(MODERN, "ext-tasks", "Tasks have an id, a known status and a ttlMs"),
  "tasks/payload": must(MODERN, "ext-tasks", "Tasks carry their questions, result or error"),
  "tasks/wrong-request": must(MODERN, "ext-tasks", "Only tools/call is answered with a task"),
  "tasks/not-durable": must(MODERN, "ext-tasks", "A new task can be polled at once"),
  "tasks/reused-key": must(MODERN, "ext-tasks", "Each of a task's questions has its own key"),
  "tasks/acknowledgement": must(MODERN, "ext-tasks", "Updating or cancelling a task gives an empty result"),
  "events/descriptor": must(MODERN, "ext-events", "Kinds of event have a name, delivery and both schemas"),
  "events/occurrence": must(MODERN, "ext-events", "Events have an id, a name, a timestamp and data"),
  "events/payload": must(MODERN, "ext-events", "An event's data fits its payload schema"),
  "events/cursor": must(MODERN, "ext-events", "An event cursor is a string or null"),
  "events/cursor-comes-and-goes": should(MODERN, "ext-events", "A kind of event has cursors always or never"),
  "events/from-now": must(MODERN, "ext-events", "A poll without a cursor starts from now"),
  "events/untagged": must(MODERN, "ext-events", "Event notifications name their stream"),
  "events/unconfirmed": must(MODERN, "ext-events", "A stream of events is confirmed first, with heartbeatMs"),
  "skills/capability": must(ALL, "ext-skills", "Skills are declared, and so are resources"),
  "skills/entry": must(ALL, "ext-skills", "Skill entries are well formed"),
  "skills/format": must(ALL, "ext-skills", "Skills follow the Agent Skills format"),
  "skills/limits": should(ALL, "ext-skills", "A skill has at most 512 files and 16 MiB"),
  "skills/repeated-name": should(ALL, "ext-skills", "Skill names are unique"),
  "skills/get": must(ALL, "ext-skills", "skills/get gives the entry of a listed skill"),
  "skills/readable": must(ALL, "ext-skills", "A skill's files can be read"),
  "skills/size": must(ALL, "ext-skills", "A skill's files have the listed size"),
  "skills/digest": must(ALL, "ext-skills", "A skill's files have the listed digest"),
  "skills/frontmatter": must(ALL, "ext-skills", "SKILL.md has the listed front matter"),
  "skills/complete": must(ALL, "ext-skills", "A skill's entry lists exactly its files"),
  "skills/directory": must(ALL, "ext-skills", "A skill's directories list their children"),
  "result/type": must(MODERN, "basic", "Results have a known resultType"),
  "result/server-info": should(MODERN, "basic", "Results name the server"),
  "error/reserved-code": must(MODERN, "basic", "Errors use no retired or undefined code"),
  "error/legacy-code": should(MODERN, "basic", "Errors avoid the legacy range"),
  "mrtr/server-request": must(MODERN, "mrtr", "The server sends no requests"),
  "mrtr/input-required": must(MODERN, "mrtr", "Requests for input are well formed and declared"),
  "caching/hints": must(MODERN, "caching", "Cacheable results have ttlMs and cacheScope"),
  "caching/page-scope": must(MODERN, "caching", "All pages of a list have one cacheScope"),
  "subscriptions/untagged": must(MODERN, "subscriptions", "Change notifications name their subscription"),
  "subscriptions/unacknowledged": must(MODERN, "subscriptions", "A subscription is acknowledged first"),
  "subscriptions/unrequested": must(MODERN, "subscriptions", "A subscription carries only what was asked for"),
  "http/unrelated-notification": must(MODERN, "http", "A request's stream carries only its own notifications"),
  "logging/unrequested": must(MODERN, "logging", "Logs come only when asked for"),
  "http/response-on-get": must(SESSIONS, "http", "The GET stream carries no responses"),
  "http/repeated-event-id": must(SESSIONS, "http", "Event ids are unique in a session"),
  "http/after-response": should(since("2025-03-26"), "http", "A request's stream ends with its response"),
  "http/broadcast": must(SESSIONS, "http", "A request comes on one stream only"),
  "http/no-priming": should(
    ["2025-11-25"],
    "http",
    "A request's stream that has event ids begins with a priming event",
  ),
  "http/no-retry": should(["2025-11-25"], "http", "A stream that is closed before its response gives a retry field"),
  "http/answer-type": must(since("2025-03-26"), "http", "Requests get JSON or an event stream"),
  "http/notification-status": must(since("2025-03-26"), "http", "Accepted notifications get an empty 202"),
  "http/session-id": must(SESSIONS, "http", "The session id is visible ASCII"),
  "http/get-answer": must(SESSIONS, "http", "GET gives an event stream or 405"),
  "http/buffering": should(MODERN, "http", "Event streams turn proxy buffering off"),
  "authorization/no-metadata-url": must(["2025-06-18"], "authorization", "A 401 names the resource metadata"),
  "authorization/no-scope": should(since("2025-11-25"), "authorization", "A 401 names the scopes"),
  "authorization/no-issuer": must(since("2025-06-18"), "authorization", "The resource metadata lists an issuer"),
  "authorization/offline-access": should(MODERN, "authorization", "The resource does not ask for offline_access"),

  "probe/ping": must(LEGACY, "ping", "A ping gets an empty result"),
  "probe/negotiation": must(LEGACY, "lifecycle", "An unknown revision gets the offer of a supported one"),
  "probe/cursor": should(ALL, "pagination", "An invalid cursor gives -32602"),
  "probe/log-level": should(ALL, "logging", "An invalid log level gives -32602"),
  "probe/unknown-prompt": should(ALL, "prompts", "An unknown prompt gives -32602"),
  "probe/missing-resource": {
    ...must(MODERN, "resources", "A missing resource gives the revision's error code"),
    should: LEGACY,
  },
  "probe/unknown-skill": must(ALL, "ext-skills", "An unknown skill gives -32602"),
  "probe/discover": must(MODERN, "discover", "server/discover works"),
  "probe/unknown-revision": must(MODERN, "lifecycle", "An unknown revision gives -32022"),
  "probe/missing-meta": must(MODERN, "basic", "A request without the required _meta gives -32602"),
  "probe/initialize-error": should(MODERN, "lifecycle", "A refusal of initialize names the server's revisions"),
  "probe/same-list": must(MODERN, "tools", "Every connection gets the same tools"),
  "probe/list-order": should(MODERN, "tools", "Tools come in a stable order"),
  "probe/batch": must(["2025-03-26"], "basic", "Batches are accepted"),
  "probe/origin": must(ALL, "http", "A foreign Origin is refused"),
  "probe/invalid-token": must(since("2025-03-26"), "authorization", "An invalid token gets 401"),
  "probe/no-session": should(SESSIONS, "http", "A request without the session id gets 400"),
  "probe/ended-session": must(SESSIONS, "http", "An ended session gets 404"),
  "probe/version-header": must(legacySince("2025-06-18"), "http", "An invalid MCP-Protocol-Version gets 400"),
  "probe/header-mismatch": must(MODERN, "http", "A missing or wrong Mcp-Method gives -32020"),
  "probe/encoded-header": must(MODERN, "http", "A base64 Mcp-Name is decoded"),
  "probe/unknown-method": must(MODERN, "http", "An unknown method gets 404 and -32601"),
  "probe/old-verbs": should(MODERN, "http", "GET and DELETE get 405"),
  "probe/session-ignored": should(MODERN, "http", "A session id is ignored"),
};

export type RequirementId = keyof typeof REQUIREMENTS;

export const isRequirement = (id: string): id is RequirementId => Object.hasOwn(REQUIREMENTS, id);

/** Undefined where the revision does not ask for it. Without a known revision, only what every revision asks counts. */
export function severityIn(id: RequirementId, revision: string | undefined): Severity | undefined {
  const covers = (revisions: Revisions = []) =>
    isRevision(revision) ? revisions.includes(revision) : revisions.length === ALL.length;
  return covers(REQUIREMENTS[id].must) ? "error" : covers(REQUIREMENTS[id].should) ? "warning" : undefined;
}

export const linkIn = (id: RequirementId, revision: string | undefined): string =>
  specLink(REQUIREMENTS[id].page, isRevision(revision) ? revision : LEGACY[0]);

/** A finding as a revision has it. One that the revision does not ask for is a warning at most. */
export function inRevision(finding: Finding, revision: string | undefined): Finding {
  const { id } = finding;
  if (!isRequirement(id)) return finding;
  const severity = severityIn(id, revision);
  return severity ? { ...finding, severity, link: linkIn(id, revision) } : { ...finding, severity: "warning" };
}

export const violation = (
  { id, fix }: { id: RequirementId; fix: string },
  revision: string | undefined,
  message: string,
  evidence: number[],
): Finding => inRevision({ id, severity: "error", message, fix, evidence, source: "server" }, revision);
