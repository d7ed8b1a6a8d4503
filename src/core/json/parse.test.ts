import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonText } from "../../../e2e/support/arbitrary";
import { parseJson, tryParseJson } from "./parse";
import { printJson } from "./print";
import { at, toPlain } from "./value";

test("any JSON text prints back as it was written", () => {
  fc.assert(
    fc.property(jsonText, (text) => {
      expect(printJson(tryParseJson(text))).toBe(text);
    }),
  );
});

test("indented output matches the native printer and reads back the same", () => {
  fc.assert(
    fc.property(fc.jsonValue(), (value) => {
      expect(printJson(value, 2)).toBe(JSON.stringify(value, null, 2));
    }),
  );
  fc.assert(
    fc.property(jsonText, (text) => {
      expect(printJson(tryParseJson(printJson(tryParseJson(text), 2)))).toBe(text);
    }),
  );
});

test("damaged text is accepted exactly when the native parser accepts it", () => {
  const junk = fc.constantFrom("", ",", '"', "\\", "}", "]", "0", "-", ".", "e", "\u00a0", "\v", "\ufeff", "//", "\n");
  fc.assert(
    fc.property(jsonText, fc.nat(), fc.nat(2), junk, (text, position, cut, insert) => {
      const place = position % (text.length + 1);
      const damaged = text.slice(0, place) + insert + text.slice(place + cut);
      let native;
      try {
        native = JSON.parse(damaged);
      } catch {
        native = undefined;
      }
      expect(toPlain(tryParseJson(damaged))).toEqual(native);
    }),
    { numRuns: 3000 },
  );
});

test("a repeated key is reported with its path", () => {
  expect(parseJson('{"x":[{"a":1,"a":2}]}')).toEqual({
    ok: true,
    value: { x: [{ a: 2 }] },
    duplicates: [["x", 0, "a"]],
  });
});

test("a fault is named with its place, and what came before it is kept", () => {
  expect(parseJson('{"id":7,\n"x":NaN}')).toEqual({
    ok: false,
    error: { message: "Unexpected NaN", offset: 13, line: 2, column: 5 },
    partial: { id: 7 },
  });
});

test("nesting is refused past 512 levels", () => {
  const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);
  expect(parseJson(nested(512)).ok).toBe(true);
  expect(parseJson(nested(513)).error.message).toBe("More than 512 levels of nesting");
  expect(parseJson(nested(1e5), { lenient: true }).error.message).toBe("More than 512 levels of nesting");
});

test("lenient parsing admits comments and trailing commas", () => {
  expect(parseJson('{ // "why\n"a": [1,], }', { lenient: true }).value).toEqual({ a: [1] });
});

test("inherited members are not found", () => {
  expect(at({}, "constructor")).toBeUndefined();
  expect(at(tryParseJson('{"__proto__":{"a":1.0}}'), "__proto__", "a").text).toBe("1.0");
});
