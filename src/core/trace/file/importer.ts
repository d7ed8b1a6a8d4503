import type { TRACE } from "../../base/catalogue/trace";
import type { Trace } from "../trace";

/** What an importer fills in. */
export type TraceImport = {
  trace: Trace;
  /** The name that the file gives itself. */
  name?: string;
  /** Reports a line that could not be read. The rest of the file still opens. */
  damaged(line: number, why: string): void;
  /** Throws if the trace, with this many events still to come, is past a limit. */
  checkRoom(waiting?: number): void;
  /** Says something about the file as a whole. */
  warn(...finding: Parameters<typeof TRACE.finding>): void;
};

/** Takes a file's text in pieces of any size. */
export type TextSink = { push(text: string): void; end(): void };

export type Importer = {
  name: string;
  /** Judges by the start of the file. */
  matches(head: string): boolean;
  begin(opening: TraceImport, head: string): TextSink;
};

/** A frame of the largest size, with every character escaped once, still fits. */
export const MAX_LINE_LENGTH = 200_000_000;

/** A log that was copied from a terminal may have colour codes. JSON cannot, so no message is changed. */
// oxlint-disable-next-line no-control-regex -- that is what they start with
export const withoutColours = (text: string): string => text.replace(/\x1b\[[\d;]{0,40}[mK]/g, "");

/** Gives each line that is not blank, with its number and without colour codes. */
export function byLines(opening: TraceImport, onLine: (line: string, number: number) => void): TextSink {
  let partial: string | undefined = "";
  let number = 0;
  let afterReturn = false;
  function finish(rest: string) {
    number++;
    if (partial === undefined) opening.damaged(number, "it is longer than any frame can be");
    else if (/\S/.test((partial = withoutColours(partial + rest)))) onLine(partial, number);
    partial = "";
  }
  return {
    push(text) {
      if (text === "") return;
      const lines = (afterReturn && text.startsWith("\n") ? text.slice(1) : text).split(/\r\n?|\n/);
      afterReturn = text.endsWith("\r");
      const unfinished = lines.pop() ?? "";
      lines.forEach(finish);
      partial = partial === undefined || partial.length > MAX_LINE_LENGTH ? undefined : partial + unfinished;
    },
    end: () => finish(""),
  };
}

export const FORMAT_NAMES = {
  native: "Loupe trace",
  html: "Loupe HTML export",
  har: "HAR",
  inspector: "MCP Inspector export",
  claudeLog: "Claude Desktop log",
  jsonRpc: "JSON-RPC messages",
};
