import { reserved } from "../../src/core/base/spec/revisions";
import { SKILL_CASES } from "./skill-cases";
import { V2025_03_26, V2025_06_18, V2025_11_25, V2026_07_28, STREAM } from "./talk";

const SESSION = { "mcp-session-id": "s" };
const task = (status, more = {}) => ({
  taskId: "t",
  status,
  createdAt: "2026-01-01T00:00:00Z",
  lastUpdatedAt: "2026-01-01T00:00:00Z",
  ...more,
});
const modernTask = (status, more) => task(status, { ttlMs: null, ...more });
const polled = (t, state) => t.call("tasks/get", { taskId: "t" }, state);
const KIND = { name: "a", delivery: ["poll"], inputSchema: {}, payloadSchema: { required: ["n"] } };
const EVENT = { eventId: "1", name: "a", timestamp: "2026-01-01T00:00:00Z", data: { n: 1 } };
const kinds = (t, more) => t.call("events/list", {}, { events: [{ ...KIND, ...more }] });
const poll = (t, result, cursor = "c") => t.call("events/poll", { name: "a", cursor }, { events: [], ...result });
const streamed = (t, name, more) =>
  t.tell(`events/${name}`, { heartbeatMs: 1, _meta: { [reserved("subscriptionId")]: t.id }, ...more });
const started = (t, progressToken = 1) => t.ask("tools/call", { name: "a", _meta: { progressToken } });
export const progress = (t, value) => t.tell("progress", { progressToken: 1, progress: value });
const elicit = (t, params) => t.say({ id: "e", method: "elicitation/create", params });
const withOutput = (t, result) => [t.list({ outputSchema: { type: "object", required: ["n"] } }), t.use(result)];
const offers = (feature, act) => [V2025_11_25, (t) => act(t), { server: {} }, { server: { [feature]: {} } }];
const listing = (feature) =>
  offers(feature, (t) => t.call(`${feature}/list`, {}, { [feature]: [{ name: "a", uri: "a:b" }] }));

/** id → revision, a conversation, and the value that makes it break the rule and the one that does not. */
export const CASES = {
  ...SKILL_CASES,
  "json/invalid": [V2025_11_25, (t, text) => t.say(text), "{oops", '{"jsonrpc":"2.0","method":"a"}'],
  "jsonrpc/not-a-message": [V2025_11_25, (t, message) => t.say(message), {}, { method: "a" }],
  "jsonrpc/version": [V2025_11_25, (t, jsonrpc) => t.say({ jsonrpc, method: "a" }), "1.0", "2.0"],
  "jsonrpc/result-and-error": [
    V2025_11_25,
    (t, error) => [t.ask("ping"), t.say({ id: t.id, result: {}, error })],
    null,
    undefined,
  ],
  "jsonrpc/id-mismatch": [V2025_11_25, (t, id) => [t.ask("ping"), t.say({ id, result: {} })], "2", 2],
  "jsonrpc/unmatched-response": [V2025_11_25, (t, id) => [t.ask("ping"), t.say({ id, result: {} })], 9, 2],
  "jsonrpc/leaked-reply": [
    V2025_11_25,
    (t, connection) => {
      t.frame("out", { id: "own", method: "ping" }, { connection: "#2" });
      t.say({ id: "own", result: {} }, { connection: "#2" });
      t.ask("ping");
      t.answer({});
      if (connection) t.answer({}, { connection });
    },
    "#2",
    undefined,
  ],
  "jsonrpc/error-shape": [V2025_11_25, (t, code) => t.refuse(code), "bad", -1],
  "jsonrpc/notification-id": [V2025_11_25, (t, id) => t.say({ id, method: "notifications/a" }), null, undefined],
  "sdk/rejects": [V2025_11_25, (t, content) => t.use({ content }), "text", []],
  "sdk/rejects-message": [V2025_11_25, (t, level) => t.tell("message", { level, data: "a" }), "warn", "warning"],
  "stdio/noise": [
    V2025_11_25,
    (t, stream) => t.trace.append({ type: "output", stream, text: "hi" }),
    "stdout",
    "stderr",
  ],
  "sse/no-endpoint": [
    V2025_11_25,
    (t, event) => t.trace.append(event),
    { type: "finding", finding: { id: "sse/no-endpoint", severity: "error", message: "", fix: "", evidence: [] } },
    { type: "sse", event: "endpoint", text: "/m", http: 0 },
  ],
  "schema/input-not-object": [V2025_11_25, (t, type) => t.list({ inputSchema: { type } }), "array", "object"],
  "schema/output-not-object": [V2025_11_25, (t, type) => t.list({ outputSchema: { type } }), "array", "object"],
  "schema/invalid": [
    V2025_11_25,
    (t, type) => t.list({ inputSchema: { type: "object", properties: { a: { type } } } }),
    "int",
    "integer",
  ],
  "tools/invalid-header-annotation": [
    V2026_07_28,
    (t, name) =>
      t.list({ inputSchema: { type: "object", properties: { a: { type: "string", "x-mcp-header": name } } } }),
    "a b",
    "A",
  ],
  "tools/output-missing": [V2025_06_18, withOutput, {}, { structuredContent: { n: 1 } }],
  "tools/output-schema": [V2025_06_18, withOutput, { structuredContent: {} }, { structuredContent: { n: 1 } }],
  "lifecycle/early-request": [V2025_11_25, (t) => t.say({ id: 1, method: "roots/list" }), { initialized: false }, {}],
  "lifecycle/not-negotiated": [
    V2025_11_25,
    (t, method) => t.say({ id: 1, method }),
    "sampling/createMessage",
    "roots/list",
  ],
  "tools/undeclared": listing("tools"),
  "resources/undeclared": listing("resources"),
  "prompts/undeclared": listing("prompts"),
  "logging/undeclared": offers("logging", (t) => t.tell("message", {})),
  "progress/unknown-token": [V2025_11_25, (t, token) => [started(t, token), progress(t, 1)], 2, 1],
  "progress/not-rising": [V2025_11_25, (t, next) => [started(t), progress(t, 1), progress(t, next)], 1, 1.5],
  "progress/after-answer": [
    V2026_07_28,
    (t, resultType) => [started(t), t.answer({ resultType }), progress(t, 1)],
    "complete",
    "task",
  ],
  "completion/too-many": [
    V2025_11_25,
    (t, length) => t.call("completion/complete", {}, { completion: { values: Array(length).fill("a") } }),
    101,
    100,
  ],
  "content/invalid-base64": [
    V2025_11_25,
    (t, data) => t.use({ content: [{ type: "image", data }] }),
    "data:image/png;base64,AA==",
    "AA==",
  ],
  "tools/no-text-copy": [
    V2025_06_18,
    (t, content) => t.use({ structuredContent: { result: 3 }, content }),
    [],
    [{ type: "text", text: "3" }],
  ],
  "tools/name": [V2025_11_25, (t, name) => t.list({ name }), "a b", "a.b-c_D1"],
  "tools/repeated-name": [V2025_11_25, (t, name) => [t.list({}), t.list({}, { name })], "a", "b"],
  "elicitation/secret": [
    V2025_06_18,
    (t, name) => elicit(t, { requestedSchema: { properties: { [name]: { type: "string" } } } }),
    "api_key",
    "password_hint",
  ],
  "elicitation/mode": [V2025_11_25, (t, mode) => elicit(t, { mode }), "url", undefined],
  "tasks/first-status": [
    V2025_11_25,
    (t, status) => t.call("tools/call", { task: {} }, { task: task(status) }),
    "completed",
    "working",
  ],
  "tasks/final-status": [
    V2025_11_25,
    (t, status) => [task("failed"), task(status)].map((one) => t.call("tasks/get", {}, one)),
    "working",
    "failed",
  ],
  "tasks/timestamps": [V2025_11_25, (t, more) => t.call("tasks/get", {}, task("working", more)), { createdAt: 1 }, {}],
  "tasks/cancel-finished": [
    V2025_11_25,
    (t, code) => [t.call("tasks/get", {}, task("completed")), t.refuse(code, "tasks/cancel", { taskId: "t" })],
    -32603,
    -32602,
  ],
  "tasks/required": [
    V2025_11_25,
    (t, code) => [t.list({ execution: { taskSupport: "required" } }), t.refuse(code, "tools/call", { name: "a" })],
    -32603,
    -32601,
  ],
  "tasks/fields": [V2026_07_28, (t, ttlMs) => polled(t, modernTask("working", { ttlMs })), undefined, 5],
  "tasks/payload": [
    V2026_07_28,
    (t, error) => polled(t, modernTask("failed", { error })),
    "broken",
    { code: 1, message: "" },
  ],
  "tasks/wrong-request": [
    V2026_07_28,
    (t, method) => t.call(method, {}, modernTask("working", { resultType: "task" })),
    "tasks/get",
    "tools/call",
  ],
  "tasks/not-durable": [
    V2026_07_28,
    (t, code) => [t.use(modernTask("working", { resultType: "task" })), t.refuse(code, "tasks/get", { taskId: "t" })],
    -32602,
    -32603,
  ],
  "tasks/reused-key": [
    V2026_07_28,
    (t, second) =>
      ["roots/list", second].map((method) =>
        polled(t, modernTask("input_required", { inputRequests: { a: { method } } })),
      ),
    "elicitation/create",
    "roots/list",
  ],
  "tasks/acknowledgement": [
    V2026_07_28,
    (t, result) => t.call("tasks/cancel", {}, result),
    modernTask("cancelled"),
    {},
  ],
  "events/descriptor": [V2026_07_28, (t, delivery) => kinds(t, { delivery }), ["stream"], ["push", "webhook"]],
  "events/occurrence": [V2026_07_28, (t, more) => poll(t, { events: [{ ...EVENT, ...more }] }), { eventId: 1 }, {}],
  "events/payload": [V2026_07_28, (t, data) => [kinds(t), poll(t, { events: [{ ...EVENT, data }] })], {}, { n: 1 }],
  "events/cursor": [V2026_07_28, (t, cursor) => poll(t, { cursor }), 7, undefined],
  "events/cursor-comes-and-goes": [
    V2026_07_28,
    (t, cursor) => [poll(t, { cursor: "1" }), poll(t, { cursor })],
    null,
    "2",
  ],
  "events/from-now": [V2026_07_28, (t, events) => poll(t, { events, cursor: "1" }, null), [EVENT], []],
  "events/untagged": [
    V2026_07_28,
    (t, more) => [t.ask("events/stream"), streamed(t, "active", more)],
    { _meta: {} },
    {},
  ],
  "events/unconfirmed": [
    V2026_07_28,
    (t, first) => [t.ask("events/stream"), streamed(t, first), streamed(t, "event", EVENT)],
    "heartbeat",
    "active",
  ],
  "result/type": [V2026_07_28, (t, resultType) => t.use({ resultType }), undefined, "complete"],
  "result/server-info": [V2026_07_28, (t, result) => t.use(result), { _meta: {} }, {}],
  "error/reserved-code": [V2026_07_28, (t, code) => t.refuse(code), -32002, -32022],
  "error/legacy-code": [V2026_07_28, (t, code) => t.refuse(code), -32000, -32602],
  "mrtr/server-request": [V2026_07_28, (t, id) => t.say({ id, method: "ping" }), 1, undefined],
  "mrtr/input-required": [
    V2026_07_28,
    (t, method) => t.use({ resultType: "input_required", inputRequests: { a: { method } } }),
    "sampling/createMessage",
    "roots/list",
  ],
  "caching/hints": [V2026_07_28, (t, ttlMs) => t.call("tools/list", {}, { tools: [], ttlMs }), -1, 0],
  "caching/page-scope": [
    V2026_07_28,
    (t, cacheScope) => [
      t.call("tools/list", {}, { nextCursor: "" }),
      t.call("tools/list", { cursor: "" }, { cacheScope }),
    ],
    "private",
    "public",
  ],
  "subscriptions/untagged": [V2026_07_28, (t, how) => [t.listen(), t[how]("tools/list_changed")], "tell", "tagged"],
  "subscriptions/unacknowledged": [
    V2026_07_28,
    (t, first) => [t.listen(), t.tagged(first), t.tagged("tools/list_changed")],
    "other",
    "subscriptions/acknowledged",
  ],
  "subscriptions/unrequested": [
    V2026_07_28,
    (t, toolsListChanged) => [t.listen({ toolsListChanged }), t.tagged("tools/list_changed")],
    false,
    true,
  ],
  "http/unrelated-notification": [
    V2026_07_28,
    (t, name) => t.tell(name, {}, t.post()),
    "tools/list_changed",
    "progress",
  ],
  "logging/unrequested": [
    V2026_07_28,
    (t, level) => t.tell("message", {}, t.http(t.ask("a", { _meta: { [reserved("logLevel")]: level } }))),
    undefined,
    "info",
  ],
  "http/response-on-get": [V2025_11_25, (t, sent) => t.answer({}, t.get({ sent })), {}, { "last-event-id": "1" }],
  "http/repeated-event-id": [
    V2025_11_25,
    (t, second) => ["1", second].map((eventId) => t.answer({}, { ...t.post({ sent: SESSION }), eventId })),
    "1",
    "2",
  ],
  "http/after-response": [
    V2025_11_25,
    (t, order) => {
      const on = t.post();
      for (const answers of order)
        if (answers) t.answer({}, on);
        else t.tell("a", {}, on);
    },
    [true, false],
    [false, true],
  ],
  "http/broadcast": [
    V2025_11_25,
    (t, second) => [1, second].map((id) => t.say({ id, method: "ping" }, t.post())),
    1,
    2,
  ],
  "http/no-priming": [V2025_11_25, (t, primed) => t.post({ end: { primed } }), false, true],
  "http/no-retry": [
    V2025_11_25,
    (t, retryMs) => {
      const frame = t.ask("ping");
      t.http(frame, { end: { closedByServer: true, retryMs } });
      t.http(frame, { method: "GET" });
    },
    undefined,
    500,
  ],
  "http/answer-type": [
    V2025_03_26,
    (t, type) => t.post({ headers: { "content-type": type } }),
    "text/plain",
    "application/json; charset=utf-8",
  ],
  "http/notification-status": [
    V2025_03_26,
    (t, status) => t.http(t.frame("out", { method: "a" }), { status, headers: {} }),
    200,
    202,
  ],
  "http/session-id": [V2025_03_26, (t, id) => t.post({ headers: { "mcp-session-id": id } }), "a b", "a-b"],
  "http/get-answer": [V2025_03_26, (t, status) => t.get({ status, headers: {} }), 200, 405],
  "http/buffering": [
    V2026_07_28,
    (t, more) => t.post({ headers: { ...STREAM, ...more } }),
    {},
    { "x-accel-buffering": "no" },
  ],
  "authorization/no-metadata-url": [
    V2025_06_18,
    (t, value) => t.challenge(value),
    'realm="a"',
    'resource_metadata="a"',
  ],
  "authorization/no-scope": [
    V2025_11_25,
    (t, more) => t.challenge(`resource_metadata="a"${more}`),
    "",
    ', scope="read"',
  ],
  "authorization/no-issuer": [
    V2025_06_18,
    (t, issuers) => t.metadata({ authorization_servers: issuers }),
    [],
    ["http://localhost"],
  ],
  "authorization/offline-access": [
    V2026_07_28,
    (t, scope) => t.metadata({ scopes_supported: [scope] }),
    "offline_access",
    "read",
  ],
};
