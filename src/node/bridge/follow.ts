import { createReadStream } from "node:fs";
import { open, stat } from "node:fs/promises";
import type { ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { FORMAT } from "../../core/trace/file/format";

const POLL_MS = 100;
const HEAD_BYTES = 64;

async function isRecording(path: string): Promise<boolean> {
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(HEAD_BYTES)).finally(() => file.close());
  return buffer.includes(`"${FORMAT}"`);
}

/** Whether a TARGET names a trace, as against a server's program. */
export async function isTraceFile(path: string): Promise<boolean> {
  if (!(await stat(path).catch(() => undefined))?.isFile()) return false;
  return /\.(jsonl?|ndjson|har|html|log|gz)$/i.test(path) || isRecording(path).catch(() => false);
}

/** Waits for the file, then gives its bytes as they come, until it is removed, replaced or cut. */
async function* bytesOf(path: string, signal: AbortSignal): AsyncGenerator<Buffer> {
  let start = 0;
  let inode: number | undefined;
  for (; ; await sleep(POLL_MS, undefined, { signal })) {
    const { size = 0, ino } = (await stat(path).catch(() => undefined)) ?? {};
    if (start > 0 && (ino !== inode || size < start)) return;
    if (size === start) continue;
    yield* createReadStream(path, { start, end: size - 1 });
    // Other formats are read only once they end.
    if (start === 0 && !(await isRecording(path))) return;
    start = size;
    inode = ino;
  }
}

export function serveGrowingFile(path: string, res: ServerResponse): void {
  const left = new AbortController();
  res.on("close", () => left.abort());
  res
    .writeHead(200, { "content-type": "application/octet-stream", "x-content-type-options": "nosniff" })
    .flushHeaders();
  // The page sees a failure as a stream that breaks off.
  pipeline(bytesOf(path, left.signal), res).catch(() => {});
}
