import Ajv from "ajv";
import { expect, test } from "vitest";
import { z } from "zod";
import { z as z3 } from "zod/v3";
import { formatPath } from "../json/value";
import { namedFields, placeIn } from "./server-error";

const sent = { rows: [{ qty: "x" }], pet: { name: 1 } };
const fields = (error) => [...new Set(namedFields(error).map(({ path }) => formatPath(placeIn(sent, path))))];
const result = (text) => ({ isError: true, content: [{ type: "text", text }] });
const zodError = (zod) =>
  zod.object({ rows: zod.array(zod.object({ qty: zod.number() })), id: zod.string() }).safeParse(sent).error;

const ajv = new Ajv({ allErrors: true, strict: false });
ajv.validate({ properties: { rows: { items: { properties: { qty: { type: "number" } } } } }, required: ["id"] }, sent);

test.each([
  ["zod 3", result(`MCP error -32602: Invalid arguments: ${zodError(z3).message}`)],
  ["zod 4", { code: -32602, message: zodError(z).message }],
  ["zod, prettified", result(z.prettifyError(zodError(z)))],
  [
    "the v1 SDK",
    result("Invalid arguments for tool t: Expected number, received string at rows[0].qty\nRequired at id"),
  ],
  ["the v2 SDK", result("Invalid arguments for tool t: rows.0.qty: Invalid input: expected number, id: Invalid input")],
  ["ajv", { code: -32602, message: "Bad", data: ajv.errors }],
  ["ajv's text", result(ajv.errorsText())],
  [
    "pydantic's list",
    {
      message: "Bad",
      data: [
        { loc: ["rows", 0, "qty"], msg: "No" },
        { loc: ["id"], msg: "No" },
      ],
    },
  ],
  ["a field member", { message: "Bad", data: { errors: [{ field: "rows[0].qty" }, { field: "id" }] } }],
])("%s", (_, error) => expect(fields(error)).toEqual(expect.arrayContaining(["rows[0].qty", "id"])));

test("pydantic's text, without the name of the union's branch", () => {
  const error = result(
    "1 validation error for Args\npet.dog.name\n  Input should be a valid string [type=string_type, input_value=1, input_type=int]",
  );
  expect(fields(error)).toEqual(["pet.name"]);
  expect(namedFields(error)[0].message).toBe("Input should be a valid string");
});

test("serde and Go", () => {
  expect(fields({ message: "failed to deserialize parameters: missing field `id`" })).toEqual(["id"]);
  expect(fields(result('required argument "id" not found'))).toEqual(["id"]);
});

test("an error that names no field marks none", () => expect(fields(result("The disk is full."))).toEqual([]));
