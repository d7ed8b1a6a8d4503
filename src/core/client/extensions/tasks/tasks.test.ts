import { expect, test } from "vitest";
import { startEverything } from "../../../../../e2e/servers/everything";
import { json, openStream, startMock } from "../../../../../e2e/servers/mock";
import { startModernServer } from "../../../../../e2e/servers/modern";
import { callTool, open, rowsOf, started } from "../../../../../e2e/support/session";
import { V2026_07_28, Talk } from "../../../../../e2e/support/talk";
import { reserved } from "../../../base/spec/revisions";
import { checkTrace } from "../../../features/checks/report";
import { eventLine } from "../../../trace/file/format";
import { answerOf } from "../../answer";
import { Call } from "../../protocol/call";
import { listPages } from "../../protocol/lists";
import { TaskAliases } from "./aliases";
import { takeUpTask } from "./follow";
import { seenTasks } from "./seen";

const until = (read) => expect.poll(read, { timeout: 20_000 });
const takeUp = (session, id) => takeUpTask(new Call(session.client, session.inputs), id);

function tasksOf({ trace }) {
  seenTasks(trace).catchUp();
  return [...seenTasks(trace).byId.values()];
}

const answerWith = (session, content) =>
  session.inputs.waiting.subscribe(([question]) => question?.answer({ result: { action: "accept", content } }));

test("the SDK's task outlives its client, and another takes it up with its question and its result", async () => {
  const { url } = await started(startModernServer());
  const first = await open(url);
  const lost = callTool(first, "job_with_input").catch(() => "lost");
  await until(() => first.inputs.waiting.getState().length).toBe(1);
  await first.disconnect();
  expect(await lost).toBe("lost");

  const second = await open(url);
  answerWith(second, { name: "Ada" });
  const [{ id }] = tasksOf(first);
  expect((await takeUp(second, id)).result.content[0].text).toBe("Job done for Ada");
  expect((await takeUp(second, id)).result.content[0].text).toBe("Job done for Ada");
  expect((await takeUp(second, "nothing")).error.code).toBe(-32602);
  expect(tasksOf(second)).toMatchObject([{ id, state: { status: "completed" } }, { refusal: { code: -32602 } }]);
});

test("the SDK's tasks break none of the extension's rules", async () => {
  const session = await open((await started(startModernServer())).url);
  answerWith(session, { name: "Ada" });
  await callTool(session, "job_with_input");
  const stop = new AbortController();
  await callTool(session, "endless_job", {}, { signal: stop.signal, onStatus: () => stop.abort() }).catch(() => {});
  await until(() => rowsOf(session, "tasks/cancel")[0]?.outcome).toBe("ok");
  const { findings, outcomes } = await checkTrace(session.trace);
  expect(findings).toEqual([]);
  const passed = outcomes.filter(({ id, status }) => id.startsWith("tasks/") && status === "passed");
  expect(passed.map(({ id }) => id.slice("tasks/".length)).join(" ")).toBe(
    "timestamps fields payload wrong-request not-durable reused-key acknowledgement",
  );
  const [{ call, outcome }] = tasksOf(session);
  expect(answerOf(call, outcome).result.content[0].text).toBe("Job done for Ada");
});

test("a 2025-11-25 task is listed, and taken up with its question", { timeout: 30_000 }, async () => {
  const session = await open((await started(startEverything("streamableHttp"))).url, { protocol: "2025-11-25" });
  const params = { name: "simulate-research-query", arguments: { topic: "owls", ambiguous: true }, task: {} };
  const { taskId } = (await session.client.request("tools/call", params)).result.task;
  const { items } = await listPages(session.client, { method: "tasks/list", field: "tasks", key: "taskId" });
  expect(items).toMatchObject([{ taskId }]);
  answerWith(session, { interpretation: "historical" });
  expect((await takeUp(session, taskId)).result.content[0].text).toContain("historical");
  expect(tasksOf(session)).toMatchObject([{ id: taskId, outcome: { method: "tasks/result" } }]);
});

const task = (status, more) => ({ taskId: "t", status, pollIntervalMs: 300_000, ...more });

async function mock(results) {
  const discovery = { supportedVersions: [V2026_07_28], capabilities: { extensions: { [reserved("tasks")]: {} } } };
  const server = await started(startMock({ results: { "server/discover": discovery, ...results } }));
  return { server, session: await open(server.url) };
}

// The SDK's server sends no notifications/tasks.
test("a notification shows a task's state, and ends the wait for the next poll", async () => {
  const done = task("completed", { result: { content: [] } });
  const { server, session } = await mock({
    "tools/call": task("working", { resultType: "task" }),
    "tasks/get": done,
    "subscriptions/listen"({ res, id, params: { notifications } }) {
      const send = openStream(res);
      const _meta = { [reserved("subscriptionId")]: id };
      send({ method: "notifications/subscriptions/acknowledged", params: { notifications, _meta } });
      for (const state of [task("working", { statusMessage: "Half" }), done])
        send({ method: "notifications/tasks", params: { ...state, _meta } });
    },
  });
  const messages = [];
  const { result } = await callTool(session, "x", {}, { onStatus: (state) => messages.push(state.statusMessage) });
  expect(result).toEqual({ content: [] });
  expect(messages).toContain("Half");
  expect(server.sent("subscriptions/listen")).toMatchObject([{ params: { notifications: { taskIds: ["t"] } } }]);
  expect(rowsOf(session, "subscriptions/listen")[0].outcome).toBe("cancelled");
});

test("a server that refuses to notify is asked only once", async () => {
  const { server, session } = await mock({
    "tools/call": task("working", { resultType: "task", pollIntervalMs: 1000 }),
    "tasks/get": task("completed", { result: {} }),
    "subscriptions/listen": ({ res, id }) => json(res, { jsonrpc: "2.0", id, error: { code: -32602, message: "No" } }),
  });
  await callTool(session, "x");
  await callTool(session, "x");
  expect(server.sent("subscriptions/listen")).toHaveLength(1);
});

test("stored lines have an alias for each task's id, and keep a tool's own taskId", async () => {
  const session = await open((await started(startModernServer())).url);
  await callTool(session, "job");
  await callTool(session, "job");
  const stored = (trace, aliases = new TaskAliases()) =>
    trace.events.map((event) => aliases.hide(event, eventLine(event))).join("");
  const text = stored(session.trace);
  for (const { id } of tasksOf(session)) expect(text).not.toContain(id);
  expect(new Set(text.match(/masked-task-\d+/g)).size).toBe(2);

  const talk = new Talk(V2026_07_28);
  const own = { taskId: "PROJECT-123456" };
  talk.call("tools/call", { name: "a", arguments: own }, { structuredContent: own });
  expect(stored(talk.trace)).not.toContain("masked");
});
