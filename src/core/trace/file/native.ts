import { TRACE } from "../../base/catalogue/trace";
import { clip } from "../../base/format";
import { tryParseJson } from "../../json/parse";
import { printJson } from "../../json/print";
import { asNumber, asString, at, type Json } from "../../json/value";
import { FORMAT, readStoredEvent, VERSION } from "./format";
import { isHtmlExport } from "./html";
import { byLines, type Importer, type TraceImport, type TextSink, FORMAT_NAMES } from "./importer";
import { byItems } from "./json-items";

function readHeader(header: Json | undefined, opening: TraceImport) {
  const version = at(header, "version");
  if (asNumber(version) !== VERSION) {
    const isNewer = (asNumber(version) ?? 0) > VERSION;
    const message = `The trace has format version ${clip(printJson(version ?? null), 20)}, and this Loupe reads version ${VERSION}.`;
    if (isNewer) throw TRACE.failure("trace/newer-version", message, "Open it with a newer Loupe.");
    throw TRACE.failure("trace/unknown-version", message, "Check the file's first line.");
  }
  opening.name = asString(at(header, "name"));
  opening.trace.startedAt = Date.parse(asString(at(header, "startedAt")) ?? "") || 0;
}

const HEADER = /^\s*(\{[^\n]*|(\[\s*)?\{[^{}]*)"format"\s*:\s*"mcp-trace"/;
// An indented event counts only at the start: further down it may be part of a HAR or of a server's answer.
const EVENT = /(^\s*(\[\s*)?\{\s*|(^|[\r\n])[ \t]*\{ ?)"seq"\s*:\s*\d+,\s*"t"\s*:/;

/** A tool such as jq rewrites the lines as one array, or indents each of them. */
function byRecords(opening: TraceImport, head: string, onRecord: (text: string, line: number) => void): TextSink {
  if (/^\s*\[\s*\{/.test(head)) return byItems(opening, undefined, onRecord);
  if (!/^\s*\{[ \t]*[\r\n]/.test(head)) return byLines(opening, onRecord);
  const items = byItems(opening, undefined, onRecord);
  items.push("[");
  return {
    push: (text) => items.push(text),
    end() {
      items.push("]");
      items.end();
    },
  };
}

/** Takes the header and the events, one at a time. */
export function recordReader(opening: TraceImport): (line: string, number: number) => void {
  const { trace } = opening;
  let isFirst = true;
  return (line, number) => {
    // The end of the Markdown fence that a pasted trace stands in.
    if (line.startsWith("```")) return;
    const header = isFirst ? tryParseJson(line) : undefined;
    isFirst = false;
    if (at(header, "format") === FORMAT) return readHeader(header, opening);
    const event = readStoredEvent(line);
    if (typeof event === "string") opening.damaged(number, event);
    else if (event.seq <= (trace.events.at(-1)?.seq ?? -1))
      opening.damaged(number, 'its "seq" is not above the one before');
    else trace.add(event);
  };
}

/** Loupe's own format. A file that has lost its first line is known by its events. */
export const nativeImporter: Importer = {
  name: FORMAT_NAMES.native,
  matches: (head) => (HEADER.test(head) || EVENT.test(head)) && !isHtmlExport(head),
  begin: (opening, head) => byRecords(opening, head, recordReader(opening)),
};
