import type { TraceInfo } from "../core/trace/file/format";
import { TRACE_TYPE, unescapeJson, type Remarks } from "../core/trace/file/html";

/** What the page that the viewer stands in holds. `trace` is the .mcp.jsonl export, byte for byte. */
export type ExportedFile = Remarks & Pick<TraceInfo, "name" | "redacted"> & { trace: Blob };

export function readOwnFile(): ExportedFile {
  // Each block starts on the line after its tag.
  const blocks = Array.from(document.querySelectorAll(`script[type="${TRACE_TYPE}"]`), ({ textContent }) =>
    textContent.slice(1),
  );
  const { name, redacted } = JSON.parse(blocks[0]?.split("\n", 1)[0] ?? "{}") as Partial<TraceInfo>;
  const remarks = JSON.parse(document.getElementById("remarks")?.textContent ?? "{}") as Remarks;
  return { ...remarks, name, redacted, trace: new Blob(blocks.map((block) => new Blob([unescapeJson(block)]))) };
}
