import type { Exchange } from "../exchange";
import type { Redactor } from "../redact/redactor";
import type { Trace } from "../trace";
import { EXTENSION } from "./format";
import type { Remarks, Viewer } from "./html";
import { chosenEvents, learnSecrets, traceFileText } from "./write";
import { harFileText } from "./write-har";
import { htmlFileText } from "./write-html";

export const EXTENSIONS = { "Loupe trace": EXTENSION, HAR: ".har", HTML: ".html" };
export type ExportFormat = keyof typeof EXTENSIONS;

export type ExportOptions = {
  format: ExportFormat;
  name?: string;
  /** Without them, the whole trace. */
  rows?: readonly Exchange[];
  /** Without it, secrets stay. */
  redactor?: Redactor;
  /** These two are for HTML. */
  loadViewer: () => Promise<Viewer>;
  remarks?: Remarks;
};

function maskRemarks({ verdicts, findings }: Remarks, mask: (text: string) => string): Remarks {
  const items = verdicts?.items.map((item) => ({
    ...item,
    name: mask(item.name),
    facts: mask(item.facts),
    notes: item.notes.map(mask),
  }));
  return {
    verdicts: verdicts && items && { ...verdicts, items },
    findings: findings?.map((finding) => ({ ...finding, message: mask(finding.message), fix: mask(finding.fix) })),
  };
}

/** A trace as a file, in pieces. The page and the command both write through this. */
export async function* exportText(trace: Trace, options: ExportOptions): AsyncGenerator<string> {
  const { format, name = "", rows, redactor, remarks = {} } = options;
  const events = chosenEvents(trace, rows, redactor);
  if (redactor) await learnSecrets(trace, redactor);
  const mask = (text: string) => redactor?.redactText(text) ?? text;
  const info = { startedAt: trace.startedAt, name: mask(name) || undefined, redacted: redactor !== undefined };
  if (format === "HTML") yield* htmlFileText(info, events, await options.loadViewer(), maskRemarks(remarks, mask));
  else yield* (format === "HAR" ? harFileText : traceFileText)(info, events);
}
