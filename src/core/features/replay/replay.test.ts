import { expect, test } from "vitest";
import { startModernServer } from "../../../../e2e/servers/modern";
import { callTool, open, started } from "../../../../e2e/support/session";
import { REPLAY_ADDRESS } from "../../client/settings/address";
import { Trace } from "../../trace/trace";
import { replayNetwork } from "./network";
import { Replay } from "./replay";
import { rerun, rerunnable } from "./rerun";
import { recordedRequests } from "./requests";

const call = (id, args, meta = "{}") =>
  `{"id":${id},"method":"tools/call","params":{"name":"t","arguments":${args},"_meta":${meta}}}`;

function replayOf(...frames) {
  const trace = new Trace();
  for (const text of frames) trace.append({ type: "frame", dir: /"method":"tools/.test(text) ? "out" : "in", text });
  const replay = new Replay(recordedRequests(trace));
  return async (text) => {
    const sent = [];
    await replay.receive(text, (frame) => sent.push(frame));
    return sent;
  };
}

test("answers in order and byte for byte, then repeats the last", async () => {
  const answer = (id, n) => `{ "result":{"id":1,"n":${n},"s":"\\u00e9"}, "id" : ${id} }`;
  const args = '{"a":1,"key":"REDACTED"}';
  const ask = replayOf(call(1, args), answer(1, "1.10"), call(2, args), `[${answer(2, "9007199254740993")}]`);
  const again = (id) => ask(call(id, '{"key":"secret","a":1}'));
  expect(await again('"x"')).toEqual([answer('"x"', "1.10")]);
  expect(await again(8)).toEqual([answer(8, "9007199254740993")]);
  expect(await again(9)).toEqual([answer(9, "9007199254740993")]);
});

test("names the nearest request, to the last digit", async () => {
  const ask = replayOf(
    call(1, '{"a":0,"b":0}'),
    '{"id":1,"result":{}}',
    call(2, '{"a":9007199254740993}'),
    '{"id":2,"result":{}}',
  );
  expect((await ask(call(3, '{"a":9007199254740992}')))[0]).toContain(
    "arguments.a was 9007199254740993, not 9007199254740992.",
  );
  expect((await ask('{"id":4,"method":"prompts/list"}'))[0]).toContain("It answers: tools/call.");
  expect((await ask("{oops"))[0]).toContain("-32700");
});

test("gives overlapping calls their own progress, under the new token", async () => {
  const progress = (token) => `{"method":"notifications/progress","params":{"progressToken":${token},"progress":1}}`;
  const ask = replayOf(
    call(1, "1", '{"progressToken":1}'),
    call(2, "2"),
    progress(1),
    '{"id":2,"result":2}',
    '{"id":1,"result":1}',
  );
  expect(await ask(call(5, "1", '{"progressToken":"p"}'))).toEqual([progress('"p"'), '{"id":5,"result":1}']);
  expect(await ask(call(6, "1"))).toEqual(['{"id":6,"result":1}']);
  expect(await ask(call(7, "2", '{"progressToken":"p"}'))).toEqual(['{"id":7,"result":2}']);
});

test("plays rounds of input and tasks to a client of either era, and re-runs them as whole calls", async () => {
  async function converse(session) {
    let asked = 0;
    session.inputs.waiting.subscribe(([question]) => {
      if (question) asked++;
      question?.answer({ result: { action: "accept", content: { name: "Ada", colour: "red" } } });
    });
    const texts = [];
    for (const name of ["ask", "job", "job_with_input"])
      texts.push((await callTool(session, name)).result.content[0].text);
    return { texts, asked };
  }
  const live = await open((await started(startModernServer())).url);
  const texts = ["Ada likes red", "Job done", "Job done for Ada"];
  expect(await converse(live)).toEqual({ texts, asked: 3 });
  const replayed = (protocol) => open(REPLAY_ADDRESS, { protocol }, replayNetwork(live.trace));
  expect(await converse(await replayed("2026-07-28"))).toEqual({ texts, asked: 3 });
  expect(await converse(await replayed("2025-06-18"))).toEqual({ texts, asked: 0 });

  const verdicts = [];
  for (const take of await rerunnable(live.trace))
    verdicts.push((await rerun(take, live, new AbortController().signal)).verdict);
  expect(verdicts).toEqual(["same", "same", "same"]);
}, 30_000);
