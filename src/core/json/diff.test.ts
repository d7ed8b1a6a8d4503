import { expect, test } from "vitest";
import { describeSide, diffJson } from "./diff";
import { tryParseJson } from "./parse";
import { formatPath } from "./value";

const diff = (a, b) =>
  diffJson(tryParseJson(a), tryParseJson(b)).map(
    ({ path, before, after }) => `${formatPath(path)} ${describeSide(before)} ${describeSide(after)}`,
  );

test("numbers differ by any digit, and not by their spelling", () => {
  expect(diff("[1e21,100,-0,0.50]", "[1000000000000000000000,1E2,0,5e-1]")).toEqual([]);
  expect(diff("[0.10000000000000000001,1e400,9007199254740993.0]", "[0.1,2e400,9007199254740992.0]")).toHaveLength(3);
});

test("names what changed, came and went", () => {
  expect(diff('{"a":1.0,"b":[]}', '{"b":[],"a":1}')).toEqual([]);
  expect(diff('{"a":[9007199254740993,2],"b":{}}', '{"a":[9007199254740992],"b":[],"__proto__":null}')).toEqual([
    "a[0] 9007199254740993 9007199254740992",
    "a[1] 2 absent",
    "b {} []",
    "__proto__ absent null",
  ]);
});
