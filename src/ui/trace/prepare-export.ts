import type { Finding } from "../../core/finding";
import type { Exchange } from "../../core/trace/exchange";
import type { Redactor } from "../../core/trace/redact/redactor";
import { EXTENSION } from "../../core/trace/file/format";
import { eventsToExport, traceFileText } from "../../core/trace/file/write";
import { harFileText } from "../../core/trace/file/write-har";
import { redactorOf } from "../tab/redactor";
import type { Tab } from "../tab/tab";

export const FORMATS = {
  "Loupe trace": { extension: EXTENSION, write: traceFileText },
  HAR: { extension: ".har", write: harFileText },
};
export type Format = keyof typeof FORMATS;
export type Choice = { format: Format; redact: boolean; rows?: Exchange[] };
export type Prepared = { choice: Choice; file?: Blob; removed?: Redactor["removed"]; problem?: Finding };

const PART_LENGTH = 4_000_000;

export async function prepareExport(tab: Tab, choice: Choice, isWanted = () => true): Promise<Prepared> {
  const { trace } = tab.session;
  const redactor = choice.redact ? redactorOf(tab) : undefined;
  const info = { startedAt: trace.startedAt, name: tab.view.getState().name || undefined, redacted: choice.redact };
  // Blobs live outside the heap, so a large export never holds its whole text.
  const parts: Blob[] = [];
  let part = "";
  for await (const text of FORMATS[choice.format].write(info, eventsToExport(trace, choice.rows, redactor))) {
    if (!isWanted()) break;
    if ((part += text).length < PART_LENGTH) continue;
    parts.push(new Blob([part]));
    part = "";
  }
  return { choice, file: new Blob([...parts, part]), removed: redactor?.removed };
}
