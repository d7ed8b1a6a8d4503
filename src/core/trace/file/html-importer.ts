import { isHtmlExport, TRACE_TYPE } from "./html";
import { byLines, FORMAT_NAMES, type Importer } from "./importer";
import { recordReader } from "./native";

/** Takes the trace back out of an HTML export. Nothing in the page is run. */
export const htmlImporter: Importer = {
  name: FORMAT_NAMES.html,
  matches: isHtmlExport,
  begin(opening) {
    const readRecord = recordReader(opening);
    let isInTrace = false;
    let isWhole = false;
    const lines = byLines(opening, (line, number) => {
      if (line.trimStart().startsWith("<")) {
        isInTrace = line.includes(`<script type="${TRACE_TYPE}">`);
        isWhole ||= line.includes('id="remarks">');
      } else if (isInTrace) readRecord(line, number);
    });
    return {
      push: (text) => lines.push(text),
      end() {
        lines.end();
        if (!isWhole) opening.warn("trace/cut-off", "The file breaks off before its end.", "What came before is open.");
      },
    };
  },
};
