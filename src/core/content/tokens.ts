import { isObject, type Json } from "../json/value";
import { keysOf } from "./outline";

const CHARACTERS_PER_TOKEN = 4;
const SAMPLE = 200;

/**
 * A rough count: one token for every four characters of compact JSON, escapes aside. Long arrays and objects are
 * judged by evenly spaced samples, so the cost does not grow with them.
 */
export const estimateTokens = (value: Json): number => Math.ceil(length(value, 100 * SAMPLE) / CHARACTERS_PER_TOKEN);

function length(value: Json | undefined, budget: number): number {
  if (typeof value === "string") return value.length + 2;
  if (Array.isArray(value)) return sum(value, budget, length);
  if (!isObject(value)) return String(value).length;
  return sum(keysOf(value), budget, (key, share) => key.length + 3 + length(value[key], share));
}

function sum<T>(items: T[], budget: number, measure: (item: T, budget: number) => number): number {
  const count = Math.min(items.length, Math.max(16, Math.min(SAMPLE, Math.floor(budget))));
  if (count === 0) return 2;
  let total = 0;
  for (let i = 0; i < count; i++)
    total += measure(items[Math.floor((i * items.length) / count)] as T, budget / count) + 1;
  return 1 + (total * items.length) / count;
}
