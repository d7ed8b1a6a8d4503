import type { Finding } from "../../base/finding";

// What the writer of an HTML export, its importer and its viewer agree on.

export const HTML_MARK = '<meta name="generator" content="mcp-loupe trace">';
export const TRACE_TYPE = "application/x-ndjson";

export const isHtmlExport = (head: string): boolean => /^\s*</.test(head) && head.slice(0, 2000).includes(HTML_MARK);

/** The built viewer, as `viewer.json` holds it. `loader` unzips `code`, and the policy admits both by their hashes. */
export type Viewer = { loader: string; code: string; hashes: string[] };
export const VIEWER_FILE = "viewer.json";

export type Verdict = {
  name: string;
  status: "passed" | "failed" | "tolerated" | "skipped" | "measured" | "unjudged";
  facts: string;
  notes: string[];
  /** Each leads to the row of the log that has the event `seq`. */
  links: { label: string; seq: number; failed?: boolean }[];
};

/** How a scenario's steps or an eval's cases ended. */
export type Verdicts = { of: "Steps" | "Cases"; passed: boolean; summary: string; items: Verdict[] };

/** What the file says beside its trace. `findings` are about the file that the trace was read from. */
export type Remarks = { verdicts?: Verdicts; findings?: Finding[] };

/** Without a `<`, nothing can end a script element or start a comment. JSON has already escaped controls and lone surrogates. */
export const escapeJson = (json: string): string => json.replaceAll("<", "\\u003c");

export const unescapeJson = (json: string): string =>
  json.replace(/\\(?:\\|u003c)/g, (escape) => (escape === "\\\\" ? escape : "<"));
