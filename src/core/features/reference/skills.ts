import { readEntry } from "../../client/extensions/skills/entry";
import { descriptionOf, skillPath } from "../../client/protocol/lists";
import { asString, type JsonObject } from "../../json/value";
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
