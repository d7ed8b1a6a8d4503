import { createHash } from "node:crypto";
import { lstatSync, readFileSync, rmdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { REFERENCE } from "../../../core/base/catalogue/reference";
import { tryParseJson } from "../../../core/json/parse";
import { asObject, at } from "../../../core/json/value";
import { unreadable } from "../files/input";
import { writeOutput } from "../files/output";

/** Names each file that `docs` wrote, with a hash of what it wrote. */
const MANIFEST = "loupe/files.json";
const FORMAT = { format: "mcp-loupe-docs", version: 1 };
const SAFE_PATH = /^([\w-][\w.-]*\/)*[\w-][\w.-]*$/;

/** What differs between a folder or file and what it should be, and the way to make them agree. */
export type Update = { stale: string[]; apply(): Promise<void> };

/** A checkout may have changed the line ends. */
export const withLf = (text: string): string => text.replaceAll("\r\n", "\n");

const hashOf = (text: string) => createHash("sha256").update(withLf(text)).digest("hex").slice(0, 16);

/** The text of a plain file, or undefined if the place is free. A link or anything else that is in the way gives null. */
function readPlain(folder: string, path: string): string | null | undefined {
  const segments = path.split("/");
  try {
    for (let count = 1; count <= segments.length; count++) {
      const stats = lstatSync(join(folder, ...segments.slice(0, count)), { throwIfNoEntry: false });
      if (!stats) return undefined;
      if (!(count < segments.length ? stats.isDirectory() : stats.isFile())) return null;
    }
    return readFileSync(join(folder, path), "utf8");
  } catch (error) {
    throw unreadable(join(folder, path), error);
  }
}

const foreign = (path: string, why: string) =>
  REFERENCE.failure(
    "docs/foreign-file",
    `${path} ${why}.`,
    "Move it away, or give --out another folder. Nothing was changed.",
  );

function readManifest(folder: string) {
  const text = readPlain(folder, MANIFEST);
  const manifest = tryParseJson(text ?? "");
  if (text !== undefined && at(manifest, "format") !== FORMAT.format)
    throw foreign(join(folder, MANIFEST), "is in the way, and Loupe did not write it");
  if (text !== undefined && at(manifest, "version") !== FORMAT.version)
    throw foreign(join(folder, MANIFEST), "was written by a newer Loupe");
  return new Map(Object.entries(asObject(at(manifest, "files")) ?? {}).filter(([path]) => SAFE_PATH.test(path)));
}

/** Brings `files` into a folder. It replaces and removes only files that are still as an earlier run wrote them. */
export function folderUpdate(folder: string, files: Map<string, string>): Update {
  const written = readManifest(folder);
  const hashes = Object.fromEntries([...files].map(([path, text]) => [path, hashOf(text)]));
  const wanted = new Map(files).set(MANIFEST, `${JSON.stringify({ ...FORMAT, files: hashes }, null, 2)}\n`);
  const present = new Map(
    [...wanted.keys(), ...written.keys()].map((path) => {
      const text = readPlain(folder, path);
      return [path, typeof text === "string" ? hashOf(text) : text];
    }),
  );
  const isOurs = (path: string) => typeof present.get(path) === "string" && present.get(path) === written.get(path);
  const changed = [...wanted].filter(([path, text]) => present.get(path) !== hashOf(text));
  const left = [...written.keys()].filter((path) => !wanted.has(path) && isOurs(path));

  return {
    stale: [...changed.map(([path]) => path), ...left].map((path) => join(folder, path)),
    async apply() {
      const [taken] =
        changed.find(([path]) => path !== MANIFEST && present.get(path) !== undefined && !isOurs(path)) ?? [];
      if (taken !== undefined)
        throw foreign(
          join(folder, taken),
          written.has(taken) ? "was changed after Loupe wrote it" : "is in the way, and Loupe did not write it",
        );
      for (const path of left) remove(folder, path);
      // The manifest comes last, so a run that breaks off can be repeated.
      for (const [path, text] of changed) await writeOutput(join(folder, path), text);
    },
  };
}

function remove(folder: string, path: string) {
  rmSync(join(folder, path));
  try {
    if (path.includes("/")) rmdirSync(join(folder, dirname(path)));
  } catch {
    // It holds other files.
  }
}
