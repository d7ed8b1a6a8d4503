import type { JsonObject } from "../json/value";
import { readAnnotations } from "./annotations";

const NORMAL_PRIORITY = 0.5;

/** By priority, then newest first. Resources that say neither keep the server's order. */
export function sortResources(resources: JsonObject[]): JsonObject[] {
  const ranked = resources.map((resource) => {
    const { priority = NORMAL_PRIORITY, modified = "" } = readAnnotations(resource);
    return { resource, priority: Number(priority), time: Date.parse(modified) || 0 };
  });
  return ranked.sort((a, b) => b.priority - a.priority || b.time - a.time).map(({ resource }) => resource);
}
