import type { Work } from "../base/work";
import { identity } from "../json/equal";
import { printJson } from "../json/print";
import { asObject, at, type Json } from "../json/value";
import { durationOf, excerpt, isFailed, type Exchange } from "./exchange";
import { readMessage } from "./messages";

export type Totals = {
  name: string;
  count: number;
  errors: number;
  bytes: number;
  /** Ascending. */ durations: number[];
};

/** By the nearest rank, so it is always a value that was measured. `sorted` is ascending. */
export const percentile = (sorted: readonly number[], percent: number): number | undefined =>
  sorted[Math.max(0, Math.ceil((sorted.length * percent) / 100) - 1)];

export const isToolCall = ({ method, kind, dir }: Exchange): boolean =>
  method === "tools/call" && kind === "request" && dir === "out";

/** Totals for each name that `nameOf` gives, the most frequent first. */
export function totalsBy(exchanges: readonly Exchange[], nameOf: (exchange: Exchange) => string | false): Totals[] {
  const totals = new Map<string, Totals>();
  for (const exchange of exchanges) {
    const name = nameOf(exchange);
    if (name === false) continue;
    let total = totals.get(name);
    if (!total) totals.set(name, (total = { name, count: 0, errors: 0, bytes: 0, durations: [] }));
    total.count++;
    total.errors += Number(isFailed(exchange));
    total.bytes += exchange.bytes;
    const duration = exchange.response && durationOf(exchange);
    if (duration !== undefined) total.durations.push(duration);
  }
  for (const { durations } of totals.values()) durations.sort((a, b) => a - b);
  return [...totals.values()].sort((a, b) => b.count - a.count);
}

/** The arguments of each call of a tool. A repeat that only brings input responses is the same call. */
export function* argumentsOf(exchanges: readonly Exchange[], tool: string): Work<Json[]> {
  const calls: Json[] = [];
  for (const exchange of exchanges) {
    if (!isToolCall(exchange) || exchange.target !== tool) continue;
    const params = readMessage(exchange.request)?.params;
    const isRepeat = (at(params, "inputResponses") ?? at(params, "requestState")) !== undefined;
    if (params !== undefined && !isRepeat) calls.push(at(params, "arguments") ?? {});
    yield;
  }
  return calls;
}

type ValueCount = {
  /** As JSON, cut short. Undefined counts the calls that left the argument out. */ text?: string;
  count: number;
};

/** How often each value of an argument was sent, the most frequent first. 1 and 1.0 are one value. */
export function distribution(calls: readonly Json[], name: string): ValueCount[] {
  const counts = new Map<string | undefined, ValueCount>();
  for (const call of calls) {
    const value = at(call, name);
    const key = value === undefined ? undefined : identity(value);
    const counted = counts.get(key) ?? { text: value === undefined ? undefined : excerpt(printJson(value)), count: 0 };
    counted.count++;
    counts.set(key, counted);
  }
  return [...counts.values()].sort((a, b) => b.count - a.count);
}

export const argumentNames = (calls: readonly Json[], schema: Json | undefined): string[] => [
  ...new Set([at(schema, "properties"), ...calls].flatMap((members) => Object.keys(asObject(members) ?? {}))),
];

export function countEqual(calls: readonly Json[], name: string, expected: Json): number {
  const wanted = identity(expected);
  return calls.map((call) => at(call, name)).filter((value) => value !== undefined && identity(value) === wanted)
    .length;
}
