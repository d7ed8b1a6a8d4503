import { clip } from "../../base/format";
import { printJson } from "../../json/print";
import { asNumber, asString, type Json, type JsonObject } from "../../json/value";
import type { Shape } from "../../schema/field";
import { examplesOf } from "../../schema/sample";
import type { Fact } from "./model";

const MAX_CHOICES = 300;

const brief = (value: Json) => clip(printJson(value), 200);

export const fact = (label: string, ...values: (string | undefined)[]): Fact[] =>
  values.length > 0 && values.every((value) => value !== undefined) ? [{ label, values }] : [];

/** What a value of this shape must be. */
export function constraintsOf({ type, choices, keywords }: Shape): Fact[] {
  // zod and schemars give every integer the limits of its storage, which tell nobody anything.
  const bound = (name: string) =>
    Math.abs(asNumber(keywords[name]) ?? Infinity) < Number.MAX_SAFE_INTEGER ? brief(keywords[name] ?? 0) : undefined;
  const format = asString(keywords.format);
  const values = type === "enum" ? choices.slice(0, MAX_CHOICES).map(({ value }) => brief(value)) : [];
  return [
    ...fact(values.length > 1 ? "One of" : "Always", ...values),
    ...(choices.length > MAX_CHOICES ? [{ label: `and ${choices.length - MAX_CHOICES} more`, values: [] }] : []),
    ...fact("Format", format),
    // Beside a format, zod spells out the same rule as a long pattern.
    ...fact("Pattern", format ? undefined : asString(keywords.pattern)),
    ...fact("Min", bound("minimum")),
    ...fact("Above", bound("exclusiveMinimum")),
    ...fact("Max", bound("maximum")),
    ...fact("Below", bound("exclusiveMaximum")),
    ...fact("Multiple of", bound("multipleOf")),
    ...fact("Min length", bound("minLength")),
    ...fact("Max length", bound("maxLength")),
    ...fact("Min items", bound("minItems")),
    ...fact("Max items", bound("maxItems")),
    ...fact("Min keys", bound("minProperties")),
    ...fact("Max keys", bound("maxProperties")),
    ...(keywords.uniqueItems === true ? [{ label: "No duplicates", values: [] }] : []),
  ];
}

/** Its default and its examples. */
export function suggestionsOf(keywords: JsonObject): Fact[] {
  return [
    ...(keywords.default === undefined ? [] : fact("Default", brief(keywords.default))),
    ...fact("Example", ...examplesOf(keywords).slice(0, 3).map(brief)),
  ];
}
