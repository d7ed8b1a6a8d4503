import type { CompareId } from "../../base/catalogue/compare";
import { declaresList, LIST_KINDS, LISTS, type ListKind } from "../../client/protocol/lists";
import { clip } from "../../base/format";
import { diffJson, type Difference } from "../../json/diff";
import { asObject, at, formatPath, type Json, type JsonObject } from "../../json/value";
import { promptSchema } from "../../schema/string-arguments";
import { MASK, maskJson, type KnownSecrets } from "../../secrets";
import { change, changeIn, worstFirst, type Change } from "./change";
import { newAllowance, type Allowance } from "./example";
import { excerpts } from "./excerpt";
import { isMaskOf, maskedLike } from "./masks";
import { compareSchemas } from "./schemas";
import { compareSkillFiles } from "./skills";
import { itemsIn, type Surface } from "./surface";

/** What one comparison shares between its items. */
type Run = { known?: KnownSecrets; allowance: Allowance };

export function describeDifference({ path, before, after }: Difference): string {
  const [was, is] = excerpts(before, after);
  return `${clip(formatPath(path), 200) || "the value"} changed from ${was} to ${is}`;
}

/** Secrets are not compared: a report would repeat them, and a recording has only their mask. */
function maskedPair(first: JsonObject, second: JsonObject, { known }: Run): [JsonObject, JsonObject] {
  const a = maskJson(first, known);
  const b = maskJson(second, known);
  return [asObject(maskedLike(a, b)) ?? {}, asObject(maskedLike(b, a)) ?? {}];
}

function compareServers({ server: before }: Surface, { server: after }: Surface, run: Run): Change[] {
  if (!before || !after)
    return [change("compare/unread", "Capabilities are not compared: a trace has no handshake.", "capabilities")];
  const isOn = (value: Json | undefined) => value !== undefined && value !== null && value !== false;
  const capabilities = diffJson(...maskedPair(before.capabilities, after.capabilities, run)).flatMap((difference) => {
    const was = isOn(difference.before);
    const is = isOn(difference.after);
    const subject = `The capability ${clip(formatPath(difference.path), 200)}`;
    const place = formatPath(["capabilities", ...difference.path]);
    if (was !== is)
      return was
        ? change("compare/removed", `${subject} was removed.`, place)
        : change("compare/added", `${subject} was added.`, place);
    return was ? change("compare/unjudged", `The capability ${describeDifference(difference)}.`, place) : [];
  });
  const facts = ({ info, instructions, revision }: typeof before) => ({
    name: info.name,
    version: info.version,
    instructions,
    revision,
  });
  return capabilities.concat(
    diffJson(...maskedPair(facts(before), facts(after), run)).map((one) =>
      change("compare/changed", `The server's ${describeDifference(one)}.`, formatPath(one.path)),
    ),
  );
}

function idOf({ path, before, after }: Difference): CompareId {
  if (path[0] === "mimeType" && before !== undefined) return "compare/output-widened";
  return path[0] === "execution" && after !== "optional" ? "compare/input-narrowed" : "compare/changed";
}

function compareItems(list: ListKind, first: JsonObject, second: JsonObject, subject: string, run: Run): Change[] {
  if (diffJson(first, second).length === 0) return [];
  const [before, after] = maskedPair(first, second, run);
  const inputOf = (item: JsonObject) =>
    list === "prompts" ? promptSchema(item) : (item.inputSchema ?? { type: "object" });
  const rest = (item: JsonObject): JsonObject => ({
    ...item,
    inputSchema: undefined,
    outputSchema: undefined,
    arguments: undefined,
    ...(list === "skills" && { resources: undefined }),
    annotations: item.annotations ?? {},
    execution: { taskSupport: at(item.execution, "taskSupport") ?? "forbidden" },
  });
  const was = before.outputSchema ?? undefined;
  const is = after.outputSchema ?? undefined;
  const outputs =
    was !== undefined && is !== undefined
      ? compareSchemas("output", was, is, subject, run.allowance)
      : was === is
        ? []
        : [
            was
              ? changeIn(subject, "compare/removed", "its output schema was removed.", "output")
              : changeIn(subject, "compare/added", "an output schema was added.", "output"),
          ];
  return compareSchemas("input", inputOf(before), inputOf(after), subject, run.allowance).concat(
    outputs,
    list === "skills" ? compareSkillFiles(before, after, subject) : [],
    diffJson(rest(before), rest(after)).map((one) =>
      changeIn(subject, idOf(one), `${describeDifference(one)}.`, formatPath(one.path)),
    ),
  );
}

/** Renames the items that the other side has under a masked name. */
function adoptMaskedNames(items: Map<string, JsonObject>, others: Map<string, JsonObject>) {
  for (const masked of [...others.keys()].filter((name) => name.includes(MASK) && !items.has(name))) {
    const [name, item] = [...items].find(([own]) => !others.has(own) && isMaskOf(masked, own)) ?? [];
    if (name !== undefined && item && items.delete(name)) items.set(masked, item);
  }
}

function compareList(list: ListKind, run: Run, ...surfaces: [Surface, Surface]): Change[] {
  const { noun } = LISTS[list];
  const [before, after] = surfaces.map((surface) => itemsIn(surface, list));
  if (!before || !after) {
    const side = before ? "the second side" : after ? "the first side" : "both sides";
    return [
      {
        ...change(
          "compare/unread",
          `The ${noun}s are not compared: on ${side} the list was not read, or not to its end.`,
          list,
        ),
        list,
      },
    ];
  }
  adoptMaskedNames(before, after);
  adoptMaskedNames(after, before);
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((name) => {
    const was = before.get(name);
    const is = after.get(name);
    const subject = `The ${noun} ${clip(name, 100)}`;
    const found =
      was && is
        ? compareItems(list, was, is, subject, run)
        : [
            was
              ? change("compare/removed", `${subject} was removed.`)
              : change("compare/added", `${subject} was added.`),
          ];
    return found.map((one) => ({ ...one, list, name }));
  });
}

/** Few servers have skills, so it is no gap that they are unknown unless some side shows a sign of them. */
const kindsIn = (...surfaces: Surface[]) =>
  LIST_KINDS.filter(
    (kind) => kind !== "skills" || surfaces.some((one) => one[kind] ?? declaresList(one.server?.capabilities, kind)),
  );

/** What a client of `before` would meet in `after`, breaking changes first. */
export function compareSurfaces(before: Surface, after: Surface, known?: KnownSecrets): Change[] {
  const run = { known, allowance: newAllowance() };
  const lists = kindsIn(before, after).flatMap((list) => compareList(list, run, before, after));
  return worstFirst(compareServers(before, after, run).concat(lists));
}

/** False if some list is unknown, and all the others are empty on both sides. */
export function canCompare(before: Surface, after: Surface): boolean {
  const sizes = kindsIn(before, after).map(
    (list) => (itemsIn(before, list)?.size ?? NaN) + (itemsIn(after, list)?.size ?? NaN),
  );
  return sizes.some((size) => size > 0) || !sizes.some(Number.isNaN);
}
