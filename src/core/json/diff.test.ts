import { expect, test } from "vitest";
import { describeSide, diffJson } from "./diff";
import { tryParseJson } from "./parse";
import { formatPath } from "./value";

const diff = (a, b) =>
  diffJson(tryParseJson(a), tryParseJson(b)).map(
    ({ path, before, after }) => `${formatPath(path)} ${describeSide(before)} ${describeSide(after)}`,
  );

test("names what changed, came and went", () => {
  expect(diff('{"a":1.0,"b":[]}', '{"b":[],"a":1}')).toEqual([]);
  expect(diff('{"a":[9007199254740993,2],"b":{}}', '{"a":[9007199254740992],"b":[],"__proto__":null}')).toEqual([
    "a[0] 9007199254740993 9007199254740992",
    "a[1] 2 absent",
    "b {} []",
    "__proto__ absent null",
  ]);
});
