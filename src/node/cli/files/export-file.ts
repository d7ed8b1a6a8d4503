import { randomUUID } from "node:crypto";
import { createWriteStream, rmSync } from "node:fs";
import { mkdir, readFile, realpath, rename, stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import { COMMON } from "../../../core/base/catalogue/common";
import { Failure, messageOf } from "../../../core/base/finding";
import { exportText, type ExportOptions } from "../../../core/trace/file/export";
import { VIEWER_FILE, type Viewer } from "../../../core/trace/file/html";
import type { Trace } from "../../../core/trace/trace";
import { unreadable } from "./input";

const VIEWER_PATH = fileURLToPath(new URL(/* @vite-ignore */ `../${VIEWER_FILE}`, import.meta.url));

async function loadViewer(): Promise<Viewer> {
  try {
    return JSON.parse(await readFile(VIEWER_PATH, "utf8")) as Viewer;
  } catch (error) {
    throw unreadable(VIEWER_PATH, error);
  }
}

/** Also by a link, or by a name that differs only in case. */
export async function isSameFile(a: string, b: string): Promise<boolean> {
  const [one, other] = await Promise.all([a, b].map((path) => stat(path, { bigint: true }).catch(() => undefined)));
  return one && other ? one.dev === other.dev && one.ino === other.ino : resolve(a) === resolve(b);
}

/** Writes beside `path` and then renames, so that a failure leaves an earlier file as it was. Returns the size. */
export async function writeExport(path: string, trace: Trace, options: Omit<ExportOptions, "loadViewer">) {
  const target = await realpath(path).catch(() => path);
  const draft = join(dirname(target), `.mcp-loupe-${randomUUID()}.tmp`);
  let isDrafted = false;
  const discard = () => isDrafted && rmSync(draft, { force: true });
  process.once("exit", discard);
  try {
    if ((await stat(target).catch(() => undefined))?.isFile() === false) throw new Error("it is not a regular file.");
    await mkdir(dirname(target), { recursive: true });
    const file = createWriteStream(draft, { flags: "wx", mode: options.redactor ? 0o666 : 0o600, highWaterMark: 1e6 });
    file.once("open", () => (isDrafted = true));
    const closed = new Promise<void>((done) => file.once("close", done));
    await pipeline(exportText(trace, { ...options, loadViewer }), file).finally(() => closed);
    await rename(draft, target);
    return file.bytesWritten;
  } catch (error) {
    if (error instanceof Failure) throw error;
    throw COMMON.failure("input/file", `${path} cannot be written: ${messageOf(error)}`, "Give another path.");
  } finally {
    discard();
    process.off("exit", discard);
  }
}
