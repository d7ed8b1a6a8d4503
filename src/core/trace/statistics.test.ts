import { expect, test } from "vitest";
import { atOnce } from "../base/work";
import { recordedList, recordedServer } from "../client/protocol/recorded";
import { arrowsOf, toMermaid } from "./sequence";
import { argumentsOf, countEqual, distribution, isToolCall, percentile, totalsBy } from "./statistics";
import { Trace } from "./trace";

/** Each entry is a method, its params as text, a result, and how long it took. */
function traceOf(...exchanges) {
  const trace = new Trace();
  exchanges.forEach(([method, params, result, ms = 1], id) => {
    const frame = (dir, t, members) =>
      trace.add({ type: "frame", seq: trace.events.length, t, dir, text: `{"jsonrpc":"2.0","id":${id},${members}}` });
    frame("out", id * 1000, `"method":"${method}","params":${params}`);
    frame("in", id * 1000 + ms, `"result":${JSON.stringify(result)}`);
  });
  return trace;
}

const call = (args, ms, isError = false) => ["tools/call", `{"name":"search","arguments":${args}}`, { isError }, ms];

test("calls are tallied, and an argument's values are counted exactly", () => {
  const { exchanges } = traceOf(
    call('{"k":5}', 40),
    call('{"k":5.0}', 10),
    call('{"k":"5"}', 30, true),
    call('{"k":9007199254740993}', 20),
    call("{}", 500),
  ).log;
  const [total] = totalsBy(exchanges, (exchange) => isToolCall(exchange) && exchange.target);
  expect(total).toMatchObject({ name: "search", count: 5, errors: 1 });
  expect([50, 80, 95].map((percent) => percentile(total.durations, percent))).toEqual([30, 40, 500]);

  const calls = atOnce(argumentsOf(exchanges, "search"));
  expect(distribution(calls, "k")).toEqual([
    { text: "5", count: 2 },
    { text: '"5"', count: 1 },
    { text: "9007199254740993", count: 1 },
    { count: 1 },
  ]);
  expect([5, "5", 9007199254740992].map((value) => countEqual(calls, "k", value))).toEqual([2, 1, 0]);
});

test("a server is as it was last seen, with every page of its lists", () => {
  const trace = traceOf(
    ["initialize", "{}", { protocolVersion: "2025-06-18", serverInfo: { name: "s" }, capabilities: { tools: {} } }],
    ["tools/list", "{}", { tools: [{ name: "old" }] }],
    ["tools/list", "{}", { tools: [{ name: "a" }], nextCursor: "" }],
    ["tools/list", '{"cursor":""}', { tools: [{ name: "b" }] }],
  );
  expect(recordedServer(trace)).toMatchObject({ revision: "2025-06-18", info: { name: "s" } });
  expect(recordedList(trace, "tools").items).toEqual([{ name: "a" }, { name: "b" }]);
  expect(recordedList(trace, "prompts")).toBeUndefined();
});

test("server text cannot add to a Mermaid diagram", () => {
  const trace = traceOf(["tools/call", String.raw`{"name":"a;\n<b>%%"}`, { isError: true }, 12]);
  expect(toMermaid(arrowsOf(trace.log.exchanges)).split("\n  ").slice(3)).toEqual([
    "Client->>Server: tools/call a#59; #60;b#62;#37;#37;",
    "Server--xClient: tools/call#58; tool error, 12 ms",
  ]);
});
