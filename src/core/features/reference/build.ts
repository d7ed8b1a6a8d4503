import { webUrl } from "../../base/web-url";
import { LIST_KINDS, LISTS, skillPath, type ListKind } from "../../client/protocol/lists";
import { asString, type JsonObject } from "../../json/value";
import { TRANSPORT_NAMES } from "../../transport/transport";
import type { Surface } from "../compare/surface";
import { namer } from "../config/names";
import type { RecordedCall } from "./calls";
import { fact } from "./constraints";
import type { Reach } from "./examples";
import { itemOf } from "./items";
import type { Reference } from "./model";
import { setupsFor } from "./setups";
import { skillItem, withSkillsOnce } from "./skills";

const HEADINGS = {
  tools: "Tools",
  resources: "Resources",
  templates: "Resource templates",
  prompts: "Prompts",
  skills: "Skills",
};

export type ReferenceSource = Omit<Reach, "revision"> & { surface: Surface; title?: string; calls?: RecordedCall[] };

/** By name, in every locale alike. Some servers list in another order each time that they start. */
function sorted(kind: ListKind, items: JsonObject[]): JsonObject[] {
  const keyed = items.map((item) => {
    const [name = "", key = ""] = [asString(item.name), asString(item[LISTS[kind].key])];
    const natural = (kind === "skills" ? skillPath(key) : name || key)
      .toLowerCase()
      .replace(/\d+/g, (digits) => digits.padStart(12, "0"));
    return { item, key, order: `${natural}\0${key}` };
  });
  return keyed
    .filter(({ key }) => key !== "")
    .toSorted((a, b) => Number(a.order > b.order) - Number(a.order < b.order))
    .map(({ item }) => item);
}

export function buildReference({ surface, title, endpoint, transport, calls = [] }: ReferenceSource): Reference {
  const { info = {}, instructions, revision } = surface.server ?? {};
  const reach = { endpoint, transport, revision: revision ?? "" };
  const lists = withSkillsOnce(surface);
  const unique = namer("-");
  const sections = LIST_KINDS.map((kind) => ({
    anchor: kind,
    heading: HEADINGS[kind],
    noun: LISTS[kind].noun,
    items: sorted(kind, lists[kind] ?? [])
      .map((item) => (kind === "skills" ? skillItem(item, reach, calls) : itemOf(kind, item, reach, calls)))
      .map((item) => ({ ...item, anchor: unique(item.anchor) })),
  }));
  return {
    title: title || asString(info.title) || asString(info.name) || "MCP server",
    version: asString(info.version),
    description: asString(info.description),
    website: webUrl(asString(info.websiteUrl) ?? "")?.href,
    instructions: instructions?.trim() ? instructions : undefined,
    facts: [
      ...fact("URL", endpoint && "url" in endpoint ? endpoint.url : undefined),
      ...fact("Transport", endpoint && TRANSPORT_NAMES[transport]),
      ...fact("Protocol", revision),
    ],
    setups: setupsFor(asString(info.name) ?? "", endpoint, transport),
    sections: sections.filter(({ items }) => items.length > 0),
  };
}
