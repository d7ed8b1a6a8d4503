/** A number that JavaScript would print differently (9007199254740993, 1.10, 1e400), kept as it was written. */
export class RawNumber {
  constructor(readonly text: string) {}

  toString(): string {
    return this.text;
  }
}

export type JsonNumber = number | RawNumber;
export type Json = null | boolean | string | JsonNumber | Json[] | JsonObject;
/** A member that is `undefined` is absent: the printer leaves it out. */
export type JsonObject = { [key: string]: Json | undefined };
export type JsonPath = readonly (string | number)[];

const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;

export const isNumberText = (text: string): boolean => NUMBER.test(text);

/** The value that prints as exactly `text`, which must be a JSON number. */
export function numberFromText(text: string): JsonNumber {
  const number = Number(text);
  return String(number) === text ? number : new RawNumber(text);
}

export const isNumber = (value: unknown): value is JsonNumber =>
  typeof value === "number" || value instanceof RawNumber;

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof RawNumber);

// Servers send anything, so fields are read through these and never cast.
export const asObject = (value: Json | undefined): JsonObject | undefined => (isObject(value) ? value : undefined);
export const asArray = (value: Json | undefined): Json[] => (Array.isArray(value) ? value : []);
export const asString = (value: Json | undefined): string | undefined =>
  typeof value === "string" ? value : undefined;
/** The nearest double: for comparing, never for sending. */
export const asNumber = (value: Json | undefined): number | undefined =>
  isNumber(value) ? Number(value.toString()) : undefined;

/** The value at a path. Only own members count, so `constructor` and `__proto__` are ordinary keys. */
export function at(value: Json | undefined, ...path: JsonPath): Json | undefined {
  for (const key of path) {
    if (Array.isArray(value)) value = typeof key === "number" ? value[key] : undefined;
    else value = isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  }
  return value;
}

/** Assigns a member, also one named `__proto__`. */
export function setMember(object: JsonObject, key: string, value: Json | undefined): void {
  Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

/**
 * The same value with every number as a double, for libraries that do not know RawNumber. With a null `prototype`, it
 * also suits one that would take "constructor" for a member of every object.
 */
export function toPlain(value: Json | undefined, prototype: object | null = Object.prototype): unknown {
  if (value instanceof RawNumber) return Number(value.text);
  if (Array.isArray(value)) return value.map((item) => toPlain(item, prototype));
  if (!isObject(value)) return value;
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  const plain = Object.fromEntries(members.map(([key, member]) => [key, toPlain(member, prototype)]));
  return Object.setPrototypeOf(plain, prototype);
}

/** A path as people write it: `rows[2].name`. */
export const formatPath = (path: JsonPath): string =>
  path.map((key, index) => (typeof key === "number" ? `[${key}]` : index === 0 ? key : `.${key}`)).join("");
