import { Failure } from "../../finding";
import { clip } from "../../format";
import { tryParseJson } from "../../json/parse";
import { printJson } from "../../json/print";
import { asNumber, asString, at, type Json } from "../../json/value";
import { FORMAT, parseEventLine, VERSION } from "./format";
import { byLines, type Importer, type Opening } from "./importer";

function readHeader(header: Json | undefined, opening: Opening) {
  const version = at(header, "version");
  if (asNumber(version) !== VERSION) {
    const isNewer = (asNumber(version) ?? 0) > VERSION;
    const message = `The trace has format version ${clip(printJson(version ?? null), 20)}, and this Loupe reads version ${VERSION}.`;
    throw new Failure(
      "input",
      isNewer ? "trace/newer-version" : "trace/unknown-version",
      message,
      isNewer ? "Open it with a newer Loupe." : "Check the file's first line.",
    );
  }
  opening.name = asString(at(header, "name"));
  opening.trace.startedAt = Date.parse(asString(at(header, "startedAt")) ?? "") || 0;
}

/** Loupe's own format. A file that has lost its first line is known by its events. */
export const nativeImporter: Importer = {
  name: "Loupe trace",
  matches: (head) =>
    /^\s*\{[^\n]*"format"\s*:\s*"mcp-trace"/.test(head) || /^[ \t]*\{\s*"seq"\s*:\s*\d+,\s*"t"\s*:/m.test(head),
  begin(opening) {
    const { trace } = opening;
    let isFirst = true;
    return byLines(opening, (line, number) => {
      const header = isFirst ? tryParseJson(line) : undefined;
      isFirst = false;
      if (at(header, "format") === FORMAT) return readHeader(header, opening);
      const event = parseEventLine(line);
      if (typeof event === "string") opening.damaged(number, event);
      else if (event.seq <= (trace.events.at(-1)?.seq ?? -1))
        opening.damaged(number, 'its "seq" is not above the one before');
      else trace.add(event);
    });
  },
};
