import { descriptionOf, LISTS, skillPath, type ListKind } from "../../../core/client/protocol/lists";
import { asString, at, type Json, type JsonObject } from "../../../core/json/value";
import { escapePattern } from "../../../core/base/text";

export const nameOf = (kind: ListKind, item: JsonObject): string => asString(item[LISTS[kind].key]) ?? "(no name)";

export const labelOf = (kind: ListKind, item: JsonObject): string =>
  kind === "skills" ? skillPath(nameOf(kind, item)) : nameOf(kind, item);

export const titleOf = (item: JsonObject): string | undefined =>
  asString(item.title) ?? asString(at(item, "annotations", "title"));

/** Keeps the items that have every word, those that match by name first. */
export function searchItems(kind: ListKind, items: JsonObject[], query: string): JsonObject[] {
  // Patterns, since a lower-case copy of every description would be most of the work.
  const words = query
    .split(/\s+/)
    .filter(Boolean)
    .map((word) => new RegExp(escapePattern(word), "i"));
  if (words.length === 0) return items;
  const has = (word: RegExp, text: Json | undefined) => typeof text === "string" && word.test(text);
  const byName: JsonObject[] = [];
  const byText: JsonObject[] = [];
  for (const item of items) {
    const name = labelOf(kind, item);
    if (words.every((word) => word.test(name))) byName.push(item);
    else if (
      words.every(
        (word) => has(word, descriptionOf(item)) || has(word, name) || has(word, item.name) || has(word, titleOf(item)),
      )
    )
      byText.push(item);
  }
  return byName.concat(byText);
}

/** Why the user should think before calling a tool, if its annotations give a reason. */
export function cautionOf(tool: JsonObject): string | undefined {
  const hint = (name: string) => at(tool, "annotations", name);
  if (hint("destructiveHint") === true && hint("readOnlyHint") !== true) return "is marked destructive";
  if (hint("requires_confirmation") === true) return "asks for confirmation";
  const risk = asString(hint("risk_level"));
  return risk && !/^(low|none|safe)$/i.test(risk) ? `has the risk level "${risk}"` : undefined;
}
