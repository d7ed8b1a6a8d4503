import { expect, test } from "vitest";
import { Trace } from "../trace/trace";
import { Replay } from "./replay";
import { takesOf } from "./script";

const call = (id, args, meta = "{}") =>
  `{"id":${id},"method":"tools/call","params":{"name":"t","arguments":${args},"_meta":${meta}}}`;

function replayOf(...frames) {
  const trace = new Trace();
  for (const text of frames) trace.append({ type: "frame", dir: /"method":"tools/.test(text) ? "out" : "in", text });
  const replay = new Replay(takesOf(trace));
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
