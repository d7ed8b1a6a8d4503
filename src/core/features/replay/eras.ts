import { printJson } from "../../json/print";
import { replaceAt, textAt } from "../../json/spans";
import { asObject, at, type Json, type JsonObject } from "../../json/value";
import { isHandshake, LEGACY_REVISIONS, reserved, REVISIONS } from "../../base/spec/revisions";
import { readMessage } from "../../trace/messages";
import type { RecordedRequest } from "./requests";

// What lets a client of one era talk to a trace of the other.

const UNCACHED = { ttlMs: 0, cacheScope: "private" };

/** The answer to a handshake that the trace does not have, from whatever it shows of its server. */
export function introduce(originals: RecordedRequest[], method: string, params: JsonObject): JsonObject {
  const answered = originals.map(({ exchange }) => exchange).filter(({ outcome }) => outcome === "ok");
  const seen = readMessage(answered.findLast((exchange) => isHandshake(exchange.method))?.response)?.result;
  const used = ["tools", "resources", "prompts"].filter((kind) =>
    originals.some(({ exchange }) => exchange.method.startsWith(`${kind}/`)),
  );
  const hasSkills = originals.some(({ exchange }) => exchange.method.startsWith("skills/"));
  const implied = {
    ...Object.fromEntries(used.map((kind) => [kind, {}])),
    ...(hasSkills && { resources: {}, extensions: { [reserved("skills")]: {} } }),
  };
  const serverInfo = at(seen, "serverInfo") ??
    at(seen, "_meta", reserved("serverInfo")) ?? { name: "Recorded server", version: "0" };
  const common = {
    capabilities: asObject(at(seen, "capabilities")) ?? implied,
    instructions: at(seen, "instructions"),
  };
  if (method === "initialize") {
    const protocolVersion = LEGACY_REVISIONS.find((known) => known === params.protocolVersion) ?? LEGACY_REVISIONS[0];
    return { protocolVersion, ...common, serverInfo };
  }
  const _meta = { [reserved("serverInfo")]: serverInfo };
  return { resultType: "complete", supportedVersions: [...REVISIONS], ...common, ...UNCACHED, _meta };
}

/** A legacy answer with the members that a modern client insists on. */
export function modernised(text: string, method: string, result: Json | undefined): string {
  const written = textAt(text, ["result"]);
  if (!written?.startsWith("{") || at(result, "resultType") !== undefined) return text;
  const added = printJson({ resultType: "complete", ...(/\/(list|read)$|^skills\/get$/.test(method) && UNCACHED) });
  const comma = /^\{\s*\}$/.test(written) ? "" : ",";
  return replaceAt(text, ["result"], added.slice(0, -1) + comma + written.slice(1));
}

/** A finished modern task holds its call's answer. */
export function outcomeOfTask(text: string): string {
  const field = ["result", "error"].find((name) => textAt(text, ["result", name]) !== undefined);
  return field ? `{"jsonrpc":"2.0","id":0,"${field}":${textAt(text, ["result", field])}}` : text;
}
