import { readEntry } from "../../client/extensions/skills/entry";
import { descriptionOf, LISTS, skillPath } from "../../client/protocol/lists";
import { asString, type Json, type JsonObject } from "../../json/value";
import type { Surface } from "../compare/surface";
import { anchorOf } from "./anchors";
import type { RecordedCall } from "./calls";
import { fact } from "./constraints";
import type { Reach } from "./examples";
import { itemOf } from "./items";
import type { Item } from "./model";

/** A skill is shown as the resource that its SKILL.md is, with what its entry adds. */
export function skillItem(listed: JsonObject, reach: Reach, calls: RecordedCall[]): Item {
  const { uri, frontmatter = {}, isDynamic, files } = readEntry(listed);
  const name = skillPath(uri);
  const resource = itemOf("resources", { uri, name, description: descriptionOf(listed) }, reach, calls);
  const paths = files.flatMap(({ path }) => path ?? []).toSorted();
  return {
    ...resource,
    anchor: anchorOf("skill", name),
    badges: isDynamic ? [{ label: "Dynamic" }] : [],
    facts: [
      ...resource.facts,
      ...fact("Licence", asString(frontmatter.license)),
      ...fact("Needs", asString(frontmatter.compatibility)),
      ...fact("Asks for tools", asString(frontmatter["allowed-tools"])),
      ...(paths.length > 0 ? [{ label: "Files", values: paths }] : []),
    ],
  };
}

/** Servers list each skill as a resource too, and the SDK adds a template for their files. A reference says it once. */
export function withSkillsOnce(surface: Surface): Surface {
  const uris = new Set(surface.skills?.map(({ uri }) => uri));
  if (uris.size === 0) return surface;
  return {
    ...surface,
    resources: surface.resources?.filter(({ uri }) => !uris.has(uri)),
    templates: surface.templates?.filter(({ name }) => name !== LISTS.skills.extension),
  };
}

/** The URIs of the skills' files that have no item of their own. */
export function supportingFiles({ skills = [], resources = [] }: Surface): Set<Json | undefined> {
  const items = new Set([...skills, ...resources].map(({ uri }) => uri));
  return new Set(
    skills.flatMap((skill) => readEntry(skill).files.map(({ uri }) => uri)).filter((uri) => !items.has(uri)),
  );
}
