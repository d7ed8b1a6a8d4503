import { LISTS, type ListKind } from "../../core/client/lists";
import { asString, at, type JsonObject } from "../../core/json/value";

export const nameOf = (kind: ListKind, item: JsonObject): string => asString(item[LISTS[kind].key]) ?? "(no name)";

export const titleOf = (item: JsonObject): string | undefined =>
  asString(item.title) ?? asString(at(item, "annotations", "title"));

/** Keeps the items that have every word, those that match by name first. */
export function searchItems(kind: ListKind, items: JsonObject[], query: string): JsonObject[] {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0) return items;
  const hasAll = (text: string) => words.every((word) => text.includes(word));
  const [byName, byText]: [JsonObject[], JsonObject[]] = [[], []];
  for (const item of items) {
    const name = nameOf(kind, item).toLowerCase();
    if (hasAll(name)) byName.push(item);
    else if (
      hasAll(
        `${name} ${asString(item.name) ?? ""} ${titleOf(item) ?? ""} ${asString(item.description) ?? ""}`.toLowerCase(),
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
