import { readFile } from "node:fs/promises";
import { COMMON } from "../../../core/base/catalogue/common";
import { referenceMarkdown } from "../../../core/features/reference/markdown/document";
import { withRegion } from "../../../core/features/reference/markdown/region";
import type { Reference } from "../../../core/features/reference/model";
import { unreadable } from "../files/input";
import { writeOutput } from "../files/output";
import { withLf, type Update } from "./folder";

/** Brings the reference into a file's marked region. The author's own bytes stay, in the encoding that they have. */
export async function markdownUpdate(path: string, reference: Reference): Promise<Update> {
  const bytes = await readFile(path).catch((error: NodeJS.ErrnoException) =>
    error.code === "ENOENT" ? Buffer.alloc(0) : Promise.reject(unreadable(path, error)),
  );
  const encoding = bytes[0] === 0xff && bytes[1] === 0xfe ? "utf16le" : "utf8";
  const before = bytes.toString(encoding);
  if (!Buffer.from(before, encoding).equals(bytes))
    throw COMMON.failure(
      "input/file",
      `${path} is not in UTF-8, so writing to it would damage it.`,
      "Save it as UTF-8.",
    );
  const after = withRegion(path, before, (under) => referenceMarkdown(reference, under));
  return {
    stale: withLf(before) === withLf(after) ? [] : [path],
    apply: () => writeOutput(path, Buffer.from(after, encoding)),
  };
}
