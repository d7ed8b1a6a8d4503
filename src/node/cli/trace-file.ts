import { open } from "node:fs/promises";
import { Readable } from "node:stream";
import { readTrace, type OpenedTrace } from "../../core/trace/file/read";
import type { Bytes } from "../../core/trace/file/source";
import { isTraceFile } from "../bridge/follow";
import { printFindings } from "./findings";
import { unreadable } from "./input";

/** Reads a trace in any format, and reports its damaged lines on stderr. What it throws exits with 2. */
export async function readTraceFile(path: string): Promise<OpenedTrace> {
  const file = await open(path).catch((error: unknown) => Promise.reject(unreadable(path, error)));
  try {
    if ((await file.stat()).isDirectory()) throw unreadable(path, { code: "EISDIR" });
    const opened = await readTrace(Readable.toWeb(file.createReadStream()) as Bytes);
    printFindings(opened.findings);
    return opened;
  } finally {
    await file.close();
  }
}

/** A name like this is never meant as a host, so a mistyped one is reported as a missing file. */
const TRACE_NAME = /^([a-z]:[\\/])?[^:\s]*\.(jsonl?|ndjson|har|log|gz)$/i;

export const namesTrace = async (word: string): Promise<boolean> => TRACE_NAME.test(word) || isTraceFile(word);
