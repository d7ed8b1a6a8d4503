import type { RequirementId } from "../../../base/catalogue/requirements";
import type { Fault } from "../../../base/finding";
import { clip, formatCount } from "../../../base/format";
import { percentDecoded } from "../../../base/text";
import { briefJson } from "../../../json/print";
import { asString, at, isObject, type Json } from "../../../json/value";
import { MAIN_FILE, totalSize, type SkillEntry, type SkillFile } from "./entry";

const MAX_FILES = 512;
const MAX_BYTES = 16 * 1024 * 1024;

export const isDigest = (digest = ""): boolean => /^sha256:[\da-f]{64}$/.test(digest);
export const isSize = (size = -1): boolean => Number.isInteger(size) && size >= 0;

function fileFault({ uri, path, digest, size }: SkillFile): Fault {
  if (path === undefined) return `It lists ${briefJson(uri)}, which is not in its directory.`;
  if (!isDigest(digest)) return `The digest of ${clip(path, 100)} is not "sha256:" and 64 lower-case hex digits.`;
  return !isSize(size) && `The size of ${clip(path, 100)} is not a whole number of bytes.`;
}

function shapeFault({ uri, frontmatter, isDynamic, files, sent }: SkillEntry): Fault {
  if (!/^[^:/]+:.*[^/]\/SKILL\.md$/s.test(uri))
    return `Its uri is ${briefJson(at(sent, "uri"))}, not that of a SKILL.md.`;
  if (!frontmatter) return `Its frontmatter is ${briefJson(at(sent, "frontmatter"))}, not an object.`;
  if (isDynamic) return false;
  if (!Array.isArray(at(sent, "resources")))
    return `Its resources are ${briefJson(at(sent, "resources"))}, neither an array nor "dynamic".`;
  const paths = new Set<string | undefined>();
  for (const file of files) {
    const fault = fileFault(file) || (paths.has(file.path) && `It lists ${clip(file.path ?? "", 100)} twice.`);
    if (fault) return fault;
    paths.add(file.path);
  }
  return !paths.has(MAIN_FILE) && "Its resources leave out SKILL.md itself.";
}

function lengthFault(field: string, value: Json | undefined, most: number): Fault {
  if (typeof value !== "string" || value === "") return `Its ${field} is ${briefJson(value)}.`;
  const { length } = Array.from(value);
  return length > most && `Its ${field} has ${formatCount(length)} characters, and ${formatCount(most)} are allowed.`;
}

function nameFault({ frontmatter, root }: SkillEntry): Fault {
  const name = asString(frontmatter?.name) ?? "";
  // The format's own validator takes the letters of any script.
  if (name !== name.toLowerCase() || name.split("-").some((word) => !/^[\p{L}\p{N}]+$/u.test(word)))
    return `Its name ${briefJson(name)} is not made of lower-case letters, digits and single hyphens between them.`;
  const directory = percentDecoded(root.slice(root.lastIndexOf("/") + 1));
  return directory !== name && `Its name is ${briefJson(name)}, but its directory is ${briefJson(directory)}.`;
}

function formatFault(entry: SkillEntry): Fault {
  const { name, description, compatibility, metadata = {} } = entry.frontmatter ?? {};
  const isTextMap = isObject(metadata) && Object.values(metadata).every((value) => typeof value === "string");
  return (
    lengthFault("name", name, 64) ||
    nameFault(entry) ||
    lengthFault("description", description, 1024) ||
    (compatibility !== undefined && lengthFault("compatibility", compatibility, 500)) ||
    (!isTextMap && `Its metadata is ${briefJson(metadata)}, which does not map text to text.`)
  );
}

function limitFault(entry: SkillEntry): Fault {
  if (entry.files.length > MAX_FILES) return `It has ${formatCount(entry.files.length)} files.`;
  return totalSize(entry) > MAX_BYTES && `Its files have ${formatCount(totalSize(entry))} bytes in all.`;
}

/** What can be told from an entry alone: each rule that applies, and what breaks it. */
export function entryFaults(entry: SkillEntry): Map<RequirementId & `skills/${string}`, Fault> {
  const faults: ReturnType<typeof entryFaults> = new Map([["skills/entry", shapeFault(entry)]]);
  if (entry.frontmatter) faults.set("skills/format", formatFault(entry));
  if (entry.files.length > 0) faults.set("skills/limits", limitFault(entry));
  return faults;
}
