import { percentDecoded } from "../../../base/text";
import { asArray, asNumber, asObject, asString, at, type Json, type JsonObject } from "../../../json/value";

export const MAIN_FILE = "SKILL.md";

/** `path` leads to it from the skill's directory, and is undefined for a file that lies outside. */
export type SkillFile = { uri: string; path?: string; digest?: string; size?: number };

/** What a server says of one skill, in `skills/list` or `skills/get`. */
export type SkillEntry = {
  uri: string;
  /** The URI of its directory. */
  root: string;
  frontmatter?: JsonObject;
  /** Its files are generated, so it lists none. */
  isDynamic: boolean;
  files: SkillFile[];
  sent: Json;
};

/** The way from a directory to something in it. A URI may be written with or without percent escapes. */
export function pathIn(root: string, uri: string): string | undefined {
  const start = `${percentDecoded(root)}/`;
  const whole = percentDecoded(uri);
  const path = whole.startsWith(start) ? whole.slice(start.length) : "";
  return path.split("/").some((segment) => /^\.{0,2}$/.test(segment)) ? undefined : path;
}

export function readEntry(sent: Json): SkillEntry {
  const uri = asString(at(sent, "uri")) ?? "";
  const root = uri.slice(0, Math.max(0, uri.lastIndexOf("/")));
  const files = asArray(at(sent, "resources")).map((file) => {
    const own = asString(at(file, "uri")) ?? "";
    return {
      uri: own,
      path: pathIn(root, own),
      digest: asString(at(file, "digest")),
      size: asNumber(at(file, "size")),
    };
  });
  const isDynamic = at(sent, "resources") === "dynamic";
  return { uri, root, frontmatter: asObject(at(sent, "frontmatter")), isDynamic, files, sent };
}

export const fileAt = ({ files }: SkillEntry, path: string): SkillFile | undefined =>
  files.find((file) => file.path === path);

export const totalSize = ({ files }: SkillEntry): number => files.reduce((sum, { size = 0 }) => sum + size, 0);

/** What an entry has directly in one of its directories, by name. The skill's own directory is "". */
export function childrenOf({ files }: SkillEntry, directory: string): Map<string, { isDirectory: boolean }> {
  const start = directory && `${directory}/`;
  return new Map(
    files.flatMap(({ path }) => {
      const [name, below] = path?.startsWith(start) ? path.slice(start.length).split("/", 2) : [];
      return name === undefined ? [] : [[name, { isDirectory: below !== undefined }] as const];
    }),
  );
}

export const joinPath = (directory: string, name: string): string => (directory ? `${directory}/${name}` : name);

/** The URI of a file or a directory, spelt as the entry spells it wherever that shows. */
export function uriAt(entry: SkillEntry, path: string): string {
  if (path === "") return entry.root;
  const file = entry.files.find((one) => `${one.path}/`.startsWith(`${path}/`));
  if (!file?.path) return `${entry.root}/${path.split("/").map(encodeURIComponent).join("/")}`;
  const below = file.path.split("/").length - path.split("/").length;
  return below === 0 ? file.uri : file.uri.split("/").slice(0, -below).join("/");
}
