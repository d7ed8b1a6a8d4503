import { clip } from "../../base/format";
import { readEntry, type SkillEntry } from "../../client/extensions/skills/entry";
import { isSame } from "../../json/equal";
import type { JsonObject } from "../../json/value";
import { changeIn, type Change } from "./change";

const filesOf = ({ files }: SkillEntry) =>
  new Map(files.map(({ uri, path = uri, digest = null, size = null }) => [path, [digest, size]]));

/** What two entries of a skill say of its files. Their order means nothing. */
export function compareSkillFiles(first: JsonObject, second: JsonObject, subject: string): Change[] {
  const [before, after] = [readEntry(first), readEntry(second)];
  if (before.isDynamic !== after.isDynamic) {
    const detail = after.isDynamic ? "it is now dynamic, which some hosts refuse." : "it is no longer dynamic.";
    return [changeIn(subject, after.isDynamic ? "compare/unjudged" : "compare/changed", detail, "resources")];
  }
  const [old, now] = [filesOf(before), filesOf(after)];
  return [...new Set([...old.keys(), ...now.keys()])].flatMap((path) => {
    if (isSame(old.get(path), now.get(path))) return [];
    const what = old.has(path) ? (now.has(path) ? "has other content" : "was removed") : "was added";
    const detail = `its file ${clip(path, 200)} ${what}, so hosts ask for approval again.`;
    return changeIn(subject, "compare/changed", detail, `resources.${path}`);
  });
}
