import type { ServerConfig } from "../client/config";
import type { Finding } from "../finding";
import { asNumber, type JsonObject } from "../json/value";
import { note } from "./notes";

export const OPTION_KEYS = ["requestTimeout"];

/** The settings that the official Inspector keeps beside a server's address. */
export function readOptions(entry: JsonObject, findings: Finding[]): Partial<ServerConfig> {
  const timeoutMs = asNumber(entry.requestTimeout);
  if (entry.requestTimeout !== undefined && timeoutMs === undefined)
    findings.push(note("warning", "unused", '"requestTimeout" is not a number.', "Give it in milliseconds."));
  return timeoutMs && timeoutMs > 0 ? { timeoutMs } : {};
}
