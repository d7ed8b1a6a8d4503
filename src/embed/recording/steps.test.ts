import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { expect, test } from "vitest";
import type { Unstamped } from "../../core/trace/events";
import { readTrace } from "../../core/trace/file/read";
import { Trace } from "../../core/trace/trace";
import { selectSteps } from "./select";
import { stepsOf } from "./steps";

const { trace: sample } = await readTrace(Readable.toWeb(createReadStream("e2e/samples/trace-v1.mcp.jsonl")));
const steps = stepsOf(sample.log.exchanges);
const outline = (all) => all.map(({ from, title, sort }) => `${from}: ${title}, ${sort}`);
const numbers = (selection) => selectSteps(steps, selection).map(({ number }) => number);

function stepsAfter(events: Unstamped[]) {
  const trace = new Trace();
  for (const event of events) trace.append(event);
  return stepsOf(trace.log.exchanges);
}
const frame = (dir, message, http?) => ({ type: "frame", dir, text: JSON.stringify(message), http });
const post = (seq) => ({ type: "http-request", method: "POST", url: "http://localhost/mcp", headers: [], frame: seq });
const status = (http, code) => ({ type: "http-response", http, status: code, statusText: "", headers: [] });

test("a stream's messages come in the order that they crossed, and its head comes once", () => {
  expect(outline(steps.slice(4))).toEqual([
    "Client: tools/call, request · id 3",
    "Server: notifications/progress, notification",
    "Server: event: ping, SSE",
    "Server: tools/call, result · id 3",
    "Client: GET, HTTP request",
    "Server: 405 Method Not Allowed, HTTP response",
    "Client: tools/call, request · id 4",
  ]);
  expect(steps.slice(4, 8).map(({ head }) => head?.type)).toEqual([
    "http-request",
    "http-response",
    undefined,
    undefined,
  ]);
  expect([steps[7].note, steps[10].note]).toEqual([
    expect.stringContaining("message 6"),
    expect.stringContaining("no JSON-RPC response"),
  ]);
  expect(steps[7].body).toContain("9007199254740993");
});

test("a refusal is a message, a 202 is not, and a request that is sent again shows again", () => {
  const all = stepsAfter([
    frame("out", { id: 1, method: "tools/call" }),
    post(0),
    status(1, 401),
    post(0),
    status(3, 200),
    frame("in", { id: "q", method: "elicitation/create" }, 3),
    frame("out", { id: "q", result: {} }),
    post(6),
    status(7, 202),
    frame("in", { id: 1, error: { code: -32602 } }, 3),
  ]);
  expect(outline(all)).toEqual([
    "Client: tools/call, request · id 1",
    "Server: 401, HTTP response",
    "Client: tools/call, request · id 1",
    'Server: elicitation/create, request · id "q"',
    'Client: elicitation/create, result · id "q"',
    "Server: tools/call, error · id 1",
  ]);
  expect(all.map(({ head, receipt }) => [head?.seq, receipt?.seq].join())).toEqual([
    "1,",
    "2,",
    "3,",
    "4,",
    "7,8",
    ",",
  ]);
  expect(all.filter(({ isError }) => isError).map(({ number }) => number)).toEqual([2, 6]);
});

test("each message of a batch shows alone", () => {
  const all = stepsAfter([frame("out", [{ method: "a" }, { method: "b" }]), post(0), status(1, 202)]);
  expect(all.map(({ body }) => body)).toEqual(['{"method":"a"}', '{"method":"b"}']);
});

test("numbers, a filter and a name narrow the list together", () => {
  expect(numbers({ messages: "1 - 2, 4 10-" })).toEqual([1, 2, 4, 10, 11]);
  expect(numbers({ filter: "method:tools/list" })).toEqual([3, 4]);
  expect(numbers({ tool: "get_order", messages: "1-8" })).toEqual([5, 8]);
});

test.each([
  [{ messages: "first" }, '"first"'],
  [{ messages: "4-2" }, '"4-2"'],
  [{ filter: "dir:up" }, "in or out"],
  [{ messages: "12" }, "has 11 messages"],
  [{ prompt: "get_order" }, "leave none"],
])("%j is refused with its cause", (selection, cause) => {
  expect(() => numbers(selection)).toThrow(cause);
});
