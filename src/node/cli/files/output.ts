import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { COMMON } from "../../../core/base/catalogue/common";
import { messageOf } from "../../../core/base/finding";

/** Writes a file that the user asked for, making its folder if need be. */
export async function writeOutput(path: string, text: string | Uint8Array): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, text);
  } catch (error) {
    throw COMMON.failure("input/file", `${path} cannot be written: ${messageOf(error)}`, "Give another path.");
  }
}
