import { expect, test } from "vitest";
import { V2025_03_26, V2025_11_25, V2026_07_28, STREAM, Talk } from "../../../../e2e/support/talk";
import { reserved } from "../../base/spec/revisions";
import { readTrace } from "../../trace/file/read";
import { checkReport, checkTrace, gapsIn, hasPassed } from "./report";

const reportOn = async ({ trace, findings = [] }) => checkReport([await checkTrace(trace), gapsIn(findings)]);
const idsIn = async (talk) => (await reportOn(talk)).findings.map(({ id }) => id);
const statusOf = ({ outcomes }, id) => outcomes.find((outcome) => outcome.id === id).status;
const rpc = (message) => ({ jsonrpc: "2.0", ...message });

function called(revision, outputSchema, result) {
  const talk = new Talk(revision);
  talk.list({ outputSchema: { type: "object", ...outputSchema } });
  talk.use({ content: [{ type: "text", text: "" }], ...result });
  return talk;
}

test("an unknown resultType fails, and does not excuse the result from its schema", async () => {
  const talk = called(V2026_07_28, { required: ["x"] }, { resultType: "success", structuredContent: {} });
  expect(await idsIn(talk)).toEqual(["result/type", "tools/output-schema"]);
});

test("declaring Apps allows no further resultType", async () => {
  const talk = new Talk(V2026_07_28, { client: { extensions: { [reserved("ui")]: {}, [reserved("tasks")]: {} } } });
  const now = "2026-01-01T00:00:00Z";
  talk.use({ resultType: "task", taskId: "t", status: "working", ttlMs: null, createdAt: now, lastUpdatedAt: now });
  expect(await idsIn(talk)).toEqual([]);
  talk.use({ resultType: "success" });
  expect(await idsIn(talk)).toEqual(["result/type"]);
});

test("the result of a task is held to its tool's output schema", async () => {
  const talk = called(V2026_07_28, { required: ["x"] }, { resultType: "task", taskId: "t" });
  talk.call("tasks/get", { taskId: "t" }, { status: "completed", result: { content: [], structuredContent: {} } });
  expect((await reportOn(talk)).findings).toContainEqual(
    expect.objectContaining({ id: "tools/output-schema", item: { kind: "tools", name: "a" } }),
  );
});

test("a value that breaks only its format gets a warning", async () => {
  const properties = { at: { type: "string", format: "date-time" } };
  const report = await reportOn(
    called(V2025_11_25, { properties }, { structuredContent: { at: "2026-01-01T10:00:00" } }),
  );
  expect(report.findings).toMatchObject([{ id: "tools/output-format", severity: "warning" }]);
  expect(statusOf(report, "tools/output-schema")).toBe("passed");
});

test("an output schema passes only if a result was held to all of it", async () => {
  expect(statusOf(await reportOn(called(V2025_11_25, {}, { isError: true })), "tools/output-schema")).toBe(
    "not-applicable",
  );
  const report = await reportOn(called(V2025_11_25, { $ref: "other.json" }, { structuredContent: {} }));
  expect(statusOf(report, "tools/output-schema")).toBe("unjudged");
});

test.each([{ server: "nginx/1.24.0" }, { via: "1.1 edge" }])(
  "behind a proxy, as %j shows, buffering is not judged",
  async (more) => {
    const talk = new Talk(V2026_07_28);
    talk.post({ headers: { ...STREAM, ...more } });
    expect(statusOf(await reportOn(talk), "http/buffering")).toBe("not-applicable");
  },
);

test("batches are judged as batches", async () => {
  const talk = new Talk(V2025_03_26);
  const batch = (...messages) => JSON.stringify(messages.map(rpc));
  const post = (...messages) => talk.http(talk.frame("out", batch(...messages)), { sent: { "mcp-session-id": "s" } });
  const ping = (id) => ({ id, method: "ping", params: { _meta: { progressToken: id } } });
  const pong = (id) => ({ id, result: {} });

  talk.say(batch(pong("a"), pong("b")), { ...post(ping("a"), ping("b")), eventId: "1" });
  talk.say(pong("c"), post({ method: "notifications/roots/list_changed" }, ping("c")));
  const stream = post(ping("d"), ping("e"));
  talk.say(pong("d"), stream);
  talk.tell("progress", { progressToken: "e", progress: 1 }, stream);
  talk.say(pong("e"), stream);
  expect(await idsIn(talk)).toEqual([]);
  talk.tell("message", { level: "info", data: "a" }, stream);
  expect(await idsIn(talk)).toEqual(["http/after-response"]);
});

test("each of many tools keeps its own finding, counted once however often it is listed", async () => {
  const talk = new Talk(V2025_11_25);
  const tools = Array.from({ length: 250 }, (_, n) => ({
    name: `t${n}`,
    inputSchema: { type: n < 220 ? "object" : "array" },
  }));
  talk.list(...tools);
  talk.list(...tools);
  const { groups } = await reportOn(talk);
  expect(groups[0]).toMatchObject({ id: "schema/input-not-object", count: 30, fixes: [expect.any(String)] });
  expect(groups[0].findings.at(-1).item).toEqual({ kind: "tools", name: "t249" });
  expect(groups[1].findings[0].message).toContain("result.tools[220].inputSchema");
});

const HELLO = rpc({
  id: 0,
  result: { protocolVersion: V2025_11_25, capabilities: { logging: {} }, serverInfo: { name: "s", version: "1" } },
});
const events = (...messages) => messages.map((message) => `data: ${JSON.stringify(message)}\n\n`).join("");

/** A HAR of an `initialize` and the pings after it. Each answer gives an entry's `content` and `_eventSourceMessages`. */
function openHar(...answers) {
  const headers = (pairs) => Object.entries(pairs).map(([name, value]) => ({ name, value }));
  const entries = answers.map(({ content, messages }, id) => ({
    startedDateTime: `2026-01-01T00:00:0${id}Z`,
    time: 5,
    request: {
      method: "POST",
      url: "http://localhost/mcp",
      headers: headers({ accept: "application/json, text/event-stream", "mcp-session-id": "s" }),
      postData: { text: JSON.stringify(rpc({ id, method: id === 0 ? "initialize" : "ping" })) },
    },
    response: { status: 200, headers: headers({ "content-type": content?.mimeType ?? "text/event-stream" }), content },
    _eventSourceMessages: messages,
  }));
  return readTrace(new Blob([JSON.stringify({ log: { entries } })]).stream());
}
const GREETED = { content: { text: events(HELLO) } };
const SANITISED = [{ eventName: "message", eventId: "" }];

test("a sanitised HAR is read from its bodies", async () => {
  const broken = { content: { text: events({ id: 1, result: {} }) }, messages: SANITISED };
  expect(await idsIn(await openHar({ ...GREETED, messages: SANITISED }, broken))).toEqual(["jsonrpc/version"]);
});

test("a HAR without any answer never passes", async () => {
  const report = await reportOn(await openHar({ content: { text: "" }, messages: SANITISED }));
  expect([statusOf(report, "sdk/rejects"), hasPassed(report)]).toEqual(["unjudged", false]);
});

test("an event id that Chrome repeats is not the server's", async () => {
  const sent = [
    rpc({ method: "notifications/message", params: { level: "info", data: "a" } }),
    rpc({ id: 1, result: {} }),
  ];
  const messages = sent.map((message) => ({ eventId: "7", data: JSON.stringify(message) }));
  expect(await idsIn(await openHar(GREETED, { messages }))).toEqual([]);
});

const LONG = rpc({ id: 1, result: { a: "a".repeat(2 ** 20) } });
test.each([
  ["JSON at 1 MB", { mimeType: "application/json", text: JSON.stringify(LONG).slice(0, 2 ** 20) }],
  ["a stream at 1 MB", { text: events(LONG).slice(0, 2 ** 20) }],
  ["JSON short of its size", { mimeType: "application/json", size: 500, text: JSON.stringify(LONG).slice(0, 100) }],
])("a body that the browser cut (%s) is not blamed, and fails only a strict run", async (_, content) => {
  const report = await reportOn(await openHar(GREETED, { content }));
  expect([report.findings, hasPassed(report), hasPassed(report, true)]).toEqual([[], true, false]);
});

test("a whole body that is broken is still blamed", async () => {
  const content = { mimeType: "application/json", size: 17, text: '{"jsonrpc":"2.0",' };
  expect(await idsIn(await openHar(GREETED, { content }))).toEqual(["json/invalid"]);
});

test("advice/* hides all that is shown as advice", () => {
  const findings = [{ id: "schema/no-type", severity: "info", message: "" }];
  expect(checkReport([{ findings }], ["advice/*"]).groups).toEqual([]);
});
