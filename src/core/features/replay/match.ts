import { clip } from "../../base/format";
import { describeSide, diffJson, type Difference } from "../../json/diff";
import { formatPath, type Json, type JsonObject } from "../../json/value";
import { MASK } from "../../secrets";
import type { RecordedRequest } from "./requests";

const NAMED_DIFFERENCES = 5;

/** Whether a recorded value could have been the given one, before its secrets were taken out. */
function hides(recorded: Json | undefined, given: Json | undefined): boolean {
  if (recorded === MASK) return true;
  if (typeof recorded !== "string" || typeof given !== "string" || !recorded.includes(MASK)) return false;
  const [first = "", ...parts] = recorded.split(MASK);
  const last = parts.pop() ?? "";
  let from = first.length;
  for (const part of parts) {
    const found = given.indexOf(part, from);
    if (found < 0) return false;
    from = found + part.length;
  }
  return given.startsWith(first) && given.slice(from).endsWith(last);
}

export const differencesFrom = (recorded: Json | undefined, given: Json | undefined): Difference[] =>
  diffJson(recorded, given).filter(({ before, after }) => !hides(before, after));

/** The recorded requests that a new one matches. Other answers to the server's questions count only if one has them. */
export function matchingRequests(originals: RecordedRequest[], params: JsonObject): RecordedRequest[] {
  const compared = originals.map((original) => ({ original, differences: differencesFrom(original.params, params) }));
  const but = (isExcused: (difference: Difference) => boolean) =>
    compared.filter(({ differences }) => differences.every(isExcused)).map(({ original }) => original);
  const exact = but(() => false);
  return exact.length > 0 ? exact : but(({ path }) => path[0] === "inputResponses" && path.length > 2);
}

/** The error for a request that matches none of those recorded for its method. */
export function notRecorded(
  method: string,
  params: JsonObject,
  originals: RecordedRequest[],
  methods: string[],
): JsonObject {
  // Any call of the same tool is nearer than a call of another.
  const distance = (differences: Difference[]) =>
    differences.reduce((sum, { path }) => sum + (path[0] === "name" ? 1000 : 1), 0);
  const [nearest] = originals
    .map(({ exchange, params: recorded }) => ({ exchange, recorded, differences: differencesFrom(recorded, params) }))
    .sort((a, b) => distance(a.differences) - distance(b.differences));
  if (!nearest) {
    const known = clip(methods.join(", "), 400) || "nothing";
    return {
      code: -32601,
      message: `The trace has no answer to ${clip(method, 80)}. It answers: ${known}.`,
      data: { notRecorded: true },
    };
  }
  const { exchange, recorded, differences } = nearest;
  const how = differences
    .slice(0, NAMED_DIFFERENCES)
    .map(({ path, before, after }) => `${formatPath(path)} was ${describeSide(before)}, not ${describeSide(after)}`);
  if (differences.length > how.length) how.push(`and ${differences.length - how.length} more`);
  const name = `${method} ${exchange.target}`.trim();
  return {
    code: -32602,
    message: `This request was not recorded. The nearest is ${name}, where ${how.join("; ")}.`,
    data: { notRecorded: true, nearest: { method, params: recorded } },
  };
}
