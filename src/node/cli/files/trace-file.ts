import { open } from "node:fs/promises";
import { Readable } from "node:stream";
import { getHeapStatistics } from "node:v8";
import { MAX_TRACE_FILE_BYTES } from "../../../core/base/limits";
import { emptyTrace, readTrace, type OpenedTrace } from "../../../core/trace/file/read";
import { fileTooLarge, type Bytes } from "../../../core/trace/file/source";
import { isTraceFile } from "../../bridge/follow";
import { printFindings } from "../../terminal/findings";
import { unreadable } from "./input";

function heapShare() {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  return used / limit;
}

/** Reads a trace in any format, and reports its damaged lines on stderr. What it throws exits with 2. */
export async function readTraceFile(path: string): Promise<OpenedTrace> {
  const file = await open(path).catch((error: unknown) => Promise.reject(unreadable(path, error)));
  try {
    const stats = await file.stat();
    if (stats.isDirectory()) throw unreadable(path, { code: "EISDIR" });
    if (stats.size > MAX_TRACE_FILE_BYTES) throw fileTooLarge();
    const opened = await readTrace(Readable.toWeb(file.createReadStream()) as Bytes, emptyTrace(), heapShare);
    printFindings(opened.findings);
    return opened;
  } finally {
    await file.close();
  }
}

/** A name like this is never meant as a host, so a mistyped one is reported as a missing file. */
const TRACE_NAME = /^([a-z]:[\\/])?[^:\s]*\.(jsonl?|ndjson|har|html|log|gz)$/i;

export const namesTrace = async (word: string): Promise<boolean> => TRACE_NAME.test(word) || isTraceFile(word);
