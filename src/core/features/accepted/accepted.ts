import type { Finding } from "../../base/finding";
import { maskText, type KnownSecrets } from "../../secrets";

/** What a finding is about. With its id, this is all that tells it from others: messages and counts may change. */
export const SUBJECT_KEYS = ["tool", "resource", "template", "prompt", "place"] as const;
type Subject = Partial<Record<(typeof SUBJECT_KEYS)[number], string>>;

/** `reason` is for the people who review the file. */
export type Entry = Subject & { id: string; reason?: string };

const keyOf = (entry: Entry) => JSON.stringify([entry.id, ...SUBJECT_KEYS.map((key) => entry[key] ?? "")]);

/** A skill goes by the URI of its SKILL.md, which is a resource. */
const KEY_OF_LIST = {
  tools: "tool",
  resources: "resource",
  templates: "template",
  prompts: "prompt",
  skills: "resource",
};

export const entryOf = (
  { id, item, place }: Pick<Finding, "id" | "item"> & { place?: string },
  known?: KnownSecrets,
): Entry => ({
  id,
  ...(item && { [KEY_OF_LIST[item.kind]]: maskText(item.name, known) }),
  ...(place && { place: maskText(place, known) }),
});

export const describeEntry = (entry: Entry): string =>
  [entry.id, ...SUBJECT_KEYS.flatMap((key) => (entry[key] ? `${key} ${entry[key]}` : []))].join(", ");

/** Each entry once, in an order that depends on neither the run nor the locale. */
export const inOrder = (entries: Entry[]): Entry[] =>
  [...new Map(entries.map((entry) => [keyOf(entry), entry]))]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, one]) => one);

/** A test for being one of these entries. */
export function among(entries: Entry[]): (entry: Entry) => boolean {
  const keys = new Set(entries.map(keyOf));
  return (entry) => keys.has(keyOf(entry));
}

/** An id, or the start of one and `*`, as `--ignore` takes them. */
export const matchesId = (pattern: string, id: string): boolean =>
  pattern.endsWith("*") ? id.startsWith(pattern.slice(0, -1)) : id === pattern;
