import type { ServerConfig } from "../client/config";
import type { Finding } from "../finding";
import { printJson } from "../json/print";
import { asArray, asNumber, asString, at, isObject, type JsonObject } from "../json/value";
import { LEGACY_REVISIONS, MODERN_REVISION } from "../revisions";
import { note } from "./notes";

type Options = Partial<ServerConfig>;

const ERAS = new Map<unknown, Options>([
  ["auto", {}],
  ["legacy", { protocol: LEGACY_REVISIONS[0] }],
  ["modern", { protocol: MODERN_REVISION }],
]);

/** Each gives undefined for a value of the wrong shape. */
const READERS: Record<string, (value: JsonObject[string]) => Options | undefined> = {
  protocolEra: (era) => ERAS.get(era),
  requestTimeout(value) {
    const timeoutMs = asNumber(value) ?? Number(asString(value));
    if (timeoutMs === 0) return {};
    return timeoutMs > 0 && Number.isFinite(timeoutMs) ? { timeoutMs } : undefined;
  },
  roots(list) {
    const roots = asArray(list).map((root): [string, string] => [
      asString(at(root, "uri")) ?? "",
      asString(at(root, "name")) ?? "",
    ]);
    return Array.isArray(list) && roots.every(([uri]) => uri) ? { roots } : undefined;
  },
  metadata(value) {
    if (isObject(value)) return { meta: printJson(value) };
    // Older files have a list of {key, value}.
    const pairs = asArray(value).map((pair) => [asString(at(pair, "key")) ?? "", at(pair, "value")] as const);
    return Array.isArray(value) && pairs.every(([key]) => key)
      ? { meta: printJson(Object.fromEntries(pairs)) }
      : undefined;
  },
};

export const OPTION_KEYS = Object.keys(READERS);

/** The settings that the official Inspector keeps beside a server's address. */
export function readOptions(entry: JsonObject, findings: Finding[]): Options {
  const options: Options = {};
  for (const [key, read] of Object.entries(READERS)) {
    const option = entry[key] === undefined ? {} : read(entry[key]);
    if (!option)
      findings.push(note("warning", "unused", `"${key}" has a value that was not understood.`, "Set it in Settings."));
    Object.assign(options, option);
  }
  return options;
}
