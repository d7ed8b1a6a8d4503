import fc from "fast-check";

const numberText = fc.stringMatching(/^-?(0|[1-9]\d{0,22})(\.\d{1,20})?([eE][+-]?\d{1,3})?$/);

// JavaScript moves keys that look like indexes to the front, so these start with a letter.
const key = fc.oneof(
  fc.constantFrom("__proto__", "constructor", "toString"),
  fc.string({ unit: "binary", maxLength: 5 }).map((text) => `k${text}`),
);

/** Compact JSON text with awkward numbers, strings and keys. */
export const jsonText = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom("null", "true", "false"),
    numberText,
    fc.oneof(fc.string({ unit: "binary" }), fc.stringMatching(/^["\\:{[1]{0,6}$/)).map((text) => JSON.stringify(text)),
    fc.array(tie("value"), { maxLength: 4 }).map((items) => `[${items.join(",")}]`),
    fc
      .uniqueArray(fc.tuple(key, tie("value")), { maxLength: 4, selector: ([name]) => name })
      .map((members) => `{${members.map(([name, value]) => `${JSON.stringify(name)}:${String(value)}`).join(",")}}`),
  ),
})).value;
