import { asNumber, isNumber, isObject, type Json } from "../json/value";

/** A text that is the same for values that JSON Schema calls equal: key order and `1` against `1.0` do not count. */
export function identity(value: Json | undefined): string {
  if (Array.isArray(value)) return `[${value.map(identity).join()}]`;
  if (isNumber(value)) return /^-?\d{16,}$/.test(value.toString()) ? value.toString() : String(asNumber(value));
  if (!isObject(value)) return typeof value === "string" ? `"${value.length}:${value}` : String(value);
  const members = Object.entries(value).map(([key, member]) => identity(key) + identity(member));
  return `{${members.sort().join()}}`;
}

export const isSame = (a: Json | undefined, b: Json | undefined): boolean =>
  a === b || (typeof a !== "string" && typeof b !== "string" && identity(a) === identity(b));
