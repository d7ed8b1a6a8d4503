import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { jsonText } from "../../../e2e/support/arbitrary";
import { tryParseJson } from "../json/parse";
import { printJson } from "../json/print";
import { asObject } from "../json/value";
import { entryText, newRow, readEntry, rowsOf, toEntry, withMember } from "./entry";
import { extraSchema, fieldOf, itemField, propertiesOf } from "./field";
import { emitted, zodTypes } from "./fixtures/emitted";
import { blankEntry, canShow, switchVariant, variantOf } from "./form";
import { toolSchemaFindings } from "./lint";
import { sampleValue } from "./sample";
import { validate } from "./validate";

const wire = (entry) => printJson(readEntry(entry).value);
const properties = (field, value = {}) => propertiesOf(field.variants[0], field.root, value);
const summary = ({ variants, nullable }) =>
  variants
    .map(({ control, label, choices }) =>
      control === "choice" ? choices.map((choice) => choice.label).join("/") : variants.length > 1 ? label : control,
    )
    .join(" | ") + (nullable ? "?" : "");
const controls = (schema) =>
  Object.fromEntries(properties(fieldOf(schema)).map(({ key, field }) => [key, summary(field)]));

/** Takes an entry apart into the controls that the form draws, and puts it together from what each would report. */
function throughControls(field, entry, onFallback = () => {}) {
  const shape = field.variants[variantOf(field, entry)];
  if (!canShow(shape, entry)) onFallback();
  if (!canShow(shape, entry) || shape.control === "json") return { kind: "json", text: entryText(entry) };
  if (entry.kind === "list") {
    const rows = entry.rows.map((row, index) => ({
      ...row,
      entry: throughControls(itemField(shape, field.root, index), row.entry, onFallback),
    }));
    return { ...entry, rows };
  }
  if (entry.kind !== "object") return entry;
  const named = propertiesOf(shape, field.root, readEntry(entry).value);
  let rows = entry.rows;
  for (const { key, entry: inner } of entry.rows) {
    const child =
      named.find((property) => property.key === key)?.field ?? fieldOf(extraSchema(shape.keywords) ?? true, field.root);
    rows = withMember(
      rows,
      key,
      throughControls(child, inner, onFallback),
      named.map((property) => property.key),
    );
  }
  return { ...entry, rows };
}

describe("what generators write gets real controls", () => {
  const zod = {
    email: "string",
    count: "number",
    note: "string?",
    level: "1/max?",
    shape: "kind: circle | kind: box",
    flags: "object",
    home: "object",
    work: "object?",
    tree: "object",
  };
  test.each(
    Object.entries({
      zod3: zod,
      zod4: zod,
      pydantic: {
        query: "string",
        limit: "number?",
        colour: "red/blue?",
        tags: "list",
        pet: "Cat | Dog",
        tree: "object?",
        point: "list",
        scores: "object",
        id: "integer | string",
        since: "string?",
        file: "string?",
        extra: "json",
      },
      schemars: {
        id: "number",
        name: "string?",
        mode: "Fast/Exact | { Limit } | { Range }",
        filter: "object?",
        pair: "list",
        env: "object",
        raw: "json",
      },
      go: { repo: "string", labels: "list?", page: "number?", author: "object?", headers: "object", payload: "json" },
    }),
  )("%s", (name, expected) => {
    expect(controls(emitted[name])).toEqual(expected);
    expect(validate(emitted[name], sampleValue(emitted[name]))).toEqual([]);
    zodTypes[name]?.parse(sampleValue(emitted[name]));
  });
});

test.each([
  [{ type: "string", nullable: true }, "string?"],
  [{ enum: ["a", null] }, "a?"],
  [
    {
      oneOf: [
        { const: 1, title: "One" },
        { const: [2], title: "Two" },
      ],
    },
    "One/Two",
  ],
  [{ enum: ["s", "m"], enumNames: ["Small", "Medium"] }, "Small/Medium"],
  [{ allOf: [{ type: "number" }, { type: ["integer", "string"] }] }, "number"],
  [{ $ref: "#a", $defs: { x: { $anchor: "a", type: "boolean" } } }, "true/false"],
  [{ $ref: "#/$defs/a~1b%20c", $defs: { "a/b c": { type: "string" } } }, "string"],
  [{ $id: "urn:x:root", $ref: "urn:x:leaf", $defs: { x: { $id: "urn:x:leaf", type: "array" } } }, "list"],
  [{ $ref: "https://example.com/other.json" }, "json"],
  [{ $ref: "#" }, "json"],
])("%j is drawn as %s", (schema, expected) => expect(summary(fieldOf(schema))).toBe(expected));

test("a constant shows its value, and not the title of its field", () => {
  expect(summary(fieldOf({ const: "cat", title: "Kind" }))).toBe("cat");
});

test("conditions and dependencies add fields as the value changes", () => {
  const field = fieldOf(
    tryParseJson(`{"properties":{"pay":{"enum":["card","cash"]}},"dependentRequired":{"tip":["pay"]},
    "if":{"properties":{"pay":{"const":"card"}},"required":["pay"]},"then":{"properties":{"pin":{}},"required":["pin"]}}`),
  );
  const keys = (value) => properties(field, value).map(({ key, required }) => key + (required ? "!" : ""));
  expect([keys({}), keys({ pay: "card" }), keys({ tip: 1 })]).toEqual([["pay"], ["pay", "pin!"], ["pay!"]]);
});

test("a new form holds only what is required, and defaults on request", () => {
  expect(wire(blankEntry(fieldOf(emitted.pydantic), 0))).toBe('{"query":"","pet":{"kind":"cat","name":""}}');
  expect(readEntry(blankEntry(fieldOf(emitted.zod4), 0, { defaults: true })).value.count).toBe(3);
});

test("another variant changes the tag and keeps what both have", () => {
  const pet = properties(fieldOf(emitted.pydantic)).find(({ key }) => key === "pet").field;
  const entry = switchVariant(pet, toEntry({ kind: "cat", name: "Rex", lives: 3 }), 1);
  expect(wire(entry)).toBe('{"kind":"dog","name":"Rex","good":false}');
  expect(variantOf(pet, toEntry({ kind: "dog" }))).toBe(1);
});

test("what cannot be written as JSON is named, and its text is kept", () => {
  const number = (text) => newRow("n", { kind: "number", text });
  const faults = (kind, ...rows) =>
    readEntry({ kind, rows }).faults.map(({ path, message }) => `${path.join()}: ${message}`);
  expect(faults("object", number("-"))).toEqual(["n: Not a JSON number"]);
  expect(faults("object", number("1"), number("2"))).toEqual(["n: This key is there twice"]);
  expect(faults("list", number(""), number("2"))).toEqual(["0: Needs a value, because later items have one"]);
  expect(faults("list", number("2"), number(""))).toEqual([]);
  expect(entryText({ kind: "object", rows: [number("1e")] })).toBe('{\n  "n": 1e\n}');
});

const anyValue = jsonText.map(tryParseJson);
const pair = (schema, values) => values.map((value) => ({ schema, value }));
const names = ["a", "b", "__proto__"];

/** A schema together with a value that is valid for it. */
const validPair = fc.letrec((tie) => ({
  pair: fc.oneof(
    { maxDepth: 4 },
    pair({ type: "string" }, fc.string()),
    pair(
      { type: "integer" },
      fc.bigInt().map((big) => tryParseJson(String(big))),
    ),
    pair({ type: ["boolean", "null"] }, fc.constantFrom(true, false, null)),
    pair({ enum: [1, "1", "", { a: [] }] }, fc.constantFrom(1, "1", "", { a: [] })),
    pair({}, anyValue),
    tie("pair").map(({ schema, value }) => ({ schema: { type: "array", items: schema }, value: [value, value] })),
    tie("pair").map(({ schema, value }) => ({
      schema: { type: "object", additionalProperties: schema },
      value: { k: value },
    })),
    tie("pair").map(({ schema, value }) => ({ schema: { allOf: [{ title: "T" }, schema] }, value })),
    fc.tuple(tie("pair"), tie("pair")).map(([a, b]) => ({ schema: { anyOf: [a.schema, b.schema] }, value: b.value })),
    fc.array(tie("pair"), { maxLength: 3 }).map((all) => ({
      schema: { type: "array", prefixItems: all.map(({ schema }) => schema) },
      value: all.map(({ value }) => value),
    })),
    fc.array(tie("pair"), { maxLength: 3 }).map((all) => {
      const by = (part) => Object.fromEntries(all.map((one, index) => [names[index], one[part]]));
      return {
        schema: { type: "object", properties: by("schema"), required: names.slice(0, all.length) },
        value: by("value"),
      };
    }),
  ),
})).pair;

test("any valid value survives JSON → form → JSON in real controls", () => {
  fc.assert(
    fc.property(validPair, ({ schema, value }) => {
      expect(validate(schema, value)).toEqual([]);
      const entry = throughControls(fieldOf(schema), toEntry(value), () => expect.fail("fell back to JSON"));
      expect(wire(entry)).toBe(printJson(value));
    }),
  );
});

test("so does any invalid or extra value", () => {
  const schemas = fc.oneof(
    fc.constantFrom(...Object.values(emitted)),
    validPair.map(({ schema }) => schema),
  );
  fc.assert(
    fc.property(schemas, anyValue, fc.nat(), (schema, odd, pick) => {
      const sample = toEntry(sampleValue(schema));
      const keys = [...rowsOf(sample).map(({ key }) => key), "extra"];
      const value =
        sample.kind === "object" ? { ...asObject(sampleValue(schema)), [keys[pick % keys.length]]: odd } : odd;
      expect(wire(throughControls(fieldOf(schema), toEntry(value)))).toBe(printJson(value));
    }),
  );
});

test("no schema, however broken, makes the model throw or lose a value", () => {
  const { schema } = fc.letrec((tie) => {
    const field = (keywords, values) => fc.tuple(fc.constantFrom(...keywords.split(" ")), values);
    const keyword = fc.oneof(
      field("type", fc.constantFrom("object", "array", "string", "integer", "nope", ["object", "array", "null"], [])),
      field("$ref $dynamicRef", fc.constantFrom("#", "#/$defs/a", "#/properties/b", "#/anyOf/0", "#/%", "#x", "x:y")),
      field("items additionalProperties not if then else", tie("schema")),
      field("allOf anyOf oneOf prefixItems items", fc.array(tie("schema"), { maxLength: 3 })),
      field(
        "properties $defs patternProperties dependentSchemas",
        fc.dictionary(fc.constantFrom(...names), tie("schema")),
      ),
      field("required", fc.subarray(names)),
      field(
        "type enum const default examples required properties anyOf minItems minLength maxLength multipleOf pattern format title $id",
        anyValue,
      ),
    );
    return {
      schema: fc.oneof({ maxDepth: 4 }, fc.constantFrom(true, false, null, {}), {
        weight: 5,
        arbitrary: fc.array(keyword, { maxLength: 4 }).map(Object.fromEntries),
      }),
    };
  });
  fc.assert(
    fc.property(schema, anyValue, (schema, odd) => {
      const field = fieldOf(schema);
      toolSchemaFindings({ inputSchema: schema }, "2025-11-25");
      field.variants.forEach((_, index) =>
        expect(readEntry(switchVariant(field, toEntry(odd), index)).faults).toEqual([]),
      );
      for (const value of [odd, sampleValue(schema)]) {
        validate(schema, value);
        expect(wire(throughControls(field, toEntry(value)))).toBe(printJson(value));
      }
    }),
  );
});
