import { ADVICE, type AdviceId } from "../../base/catalogue/advice";
import type { ListedItem } from "../../base/catalogue/table";
import { LIST_KINDS, LISTS, type ListKind } from "../../client/protocol/lists";
import type { Finding, Rule } from "../../base/finding";
import { clip, formatCount } from "../../base/format";
import { asArray, asString, at, type JsonObject } from "../../json/value";
import { maskText } from "../../secrets";
import { Pace } from "../../base/wait";
import { hiddenText, reveal } from "./hidden-text";
import { PROMPT_RULES, RESOURCE_RULES } from "./item-rules";
import { parametersOf } from "./parameters";
import { withNames, prose, nameWords } from "./wording";
import { TOOL_RULES } from "./tool-rules";

const HIDDEN_TEXT: Rule<JsonObject, AdviceId> = {
  id: "advice/hidden-text",
  fault(item) {
    const places = hiddenText(item);
    return places.length > 0 && `holds text that a model reads and a person does not see: ${places.join("; ")}`;
  },
  fix: "Remove it. If the server is not yours, read the raw definition before you let a model use it.",
};

const UNSAFE_ICON: Rule<JsonObject, AdviceId> = {
  id: "advice/unsafe-icon",
  fault: ({ icons }) =>
    asArray(icons).some((icon) => !/^(https|data):/i.test(prose(at(icon, "src")))) &&
    "has an icon that is neither an https nor a data URI",
  fix: "Use one of those two. The specification tells clients to take no other.",
};

const ALIKE_NAMES: Rule<string[], AdviceId> = {
  id: "advice/alike-names",
  fault: (names) => names.length > 1 && withNames("has names that differ only in a number or in spelling", names),
  fix: "Make one tool that takes the difference as an argument, or name each for what sets it apart.",
};
const MANY_ALIKE = 5;

/** Tools with the same words in their names, and larger families that differ in a number. */
function alikeNames(tools: JsonObject[]): string[][] {
  const families = new Map<string, Set<string>>();
  for (const { name } of tools) {
    const stem = nameWords(name).join(" ").replace(/\d+/g, "#");
    families.set(stem, (families.get(stem) ?? new Set<string>()).add(prose(name)));
  }
  return [...families].flatMap(([stem, names]) =>
    names.size >= (stem.includes("#") ? MANY_ALIKE : 2) ? [[...names]] : [],
  );
}

/** Design advice from a server's lists alone: at most one finding for each rule and item. */
export async function adviceFor(listings: Partial<Record<ListKind, JsonObject[]>>): Promise<Finding[]> {
  const pace = new Pace();
  const findings: Finding[] = [];
  function apply<Subject>(rules: Rule<Subject, AdviceId>[], subject: Subject, name: () => string, item?: ListedItem) {
    for (const finding of ADVICE.judge(rules, subject, item && { item }))
      findings.push({ ...finding, message: reveal(`${name()} ${finding.message}.`) });
  }

  for (const kind of LIST_KINDS) {
    for (const item of listings[kind] ?? []) {
      if (pace.isDue) await pace.rest();
      // The SDK adds this template for skills, and gives an author no way to describe it.
      if (kind === "templates" && item.name === LISTS.skills.extension) continue;
      const key = prose(item[LISTS[kind].key]);
      const name = () => `The ${LISTS[kind].noun} ${clip(maskText(key), 100)}`;
      const listed = { kind, name: asString(item[LISTS[kind].key]) ?? "" };
      apply([HIDDEN_TEXT, UNSAFE_ICON], item, name, listed);
      if (kind === "tools") {
        const tool = {
          item,
          words: nameWords(key),
          description: prose(item.description),
          parameters: parametersOf(item),
        };
        apply(TOOL_RULES, tool, name, listed);
      } else apply(kind === "prompts" ? PROMPT_RULES : RESOURCE_RULES, item, name, listed);
    }
  }
  for (const names of alikeNames(listings.tools ?? []))
    apply([ALIKE_NAMES], names, () => `A group of ${formatCount(names.length)} tools`);
  return findings;
}
