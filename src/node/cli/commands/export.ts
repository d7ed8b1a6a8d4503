import { TRACE } from "../../../core/base/catalogue/trace";
import type { Finding } from "../../../core/base/finding";
import { clip, formatBytes, formatCount, plural } from "../../../core/base/format";
import type { ExportFormat } from "../../../core/trace/file/export";
import { Redactor } from "../../../core/trace/redact/redactor";
import { EXIT, exit, interruption, usageError } from "../../terminal/exit";
import { print } from "../../terminal/print";
import { isSameFile, writeExport } from "../files/export-file";
import { readTraceFile } from "../files/trace-file";
import { defineCommand, Operand } from "../flags/command";
import { Flag, toggle } from "../flags/flag";

const MAX_LABELS = 30;

export default defineCommand({
  operands: { file: new Operand<string>("<TRACE>", "a trace, in any format that Loupe opens") },
  flags: {
    out: new Flag<string>("-o, --out <FILE>", "NAME.html, NAME.har or NAME.mcp.jsonl").makeOptionMandatory(),
    keepSecrets: toggle("--keep-secrets", "do not redact that file"),
  },
  examples: ["export bug.mcp.jsonl --out bug.html", "export devtools.har --out bug.mcp.jsonl"],
  async run({ file }, { out, keepSecrets }) {
    const format = formatOf(out);
    if (await isSameFile(file, out)) throw usageError(`--out would replace ${file} itself.`, "Give another name.");
    const { trace, name, findings } = await readTraceFile(file);
    if (trace.events.length === 0)
      throw TRACE.failure(
        "trace/empty",
        `${file} holds no event that can be read.`,
        "Check the file. Nothing was written.",
      );
    // Through `exit`, so that a half-written file is removed.
    void interruption().then(exit);
    const redactor = keepSecrets ? undefined : new Redactor();
    const size = await writeExport(out, trace, { format, name, redactor, remarks: { findings: lossesIn(findings) } });
    print(`Wrote ${out}: ${plural(trace.events.length, "event")}, ${formatBytes(size)}.`);
    if (redactor) printMasked(redactor);
    else print(["yellow", "Nothing was masked: the file holds every secret that the trace does."]);
    return EXIT.ok;
  },
});

function formatOf(path: string): ExportFormat {
  if (/\.html?$/i.test(path)) return "HTML";
  if (/\.har$/i.test(path)) return "HAR";
  if (/\.jsonl$/i.test(path)) return "Loupe trace";
  throw usageError(`The name ${path} does not say which format to write.`, "End it in .html, .har or .mcp.jsonl.");
}

/** The reader of the page should know that the trace is not whole. */
const lossesIn = (findings: Finding[]): Finding[] =>
  findings
    .filter(({ severity }) => severity !== "info")
    .map((finding) => ({ ...finding, message: `In the original file: ${finding.message}` }));

function printMasked({ removed }: Redactor) {
  print(removed.size === 0 ? "No secret was found to mask." : "Masked:");
  for (const [label, { count }] of [...removed].slice(0, MAX_LABELS))
    print(`  ${clip(label, 80).replaceAll("\n", " ")} `, ["dim", `× ${formatCount(count)}`]);
  if (removed.size > MAX_LABELS) print(`  and ${formatCount(removed.size - MAX_LABELS)} more`);
  print(["dim", "Private data that is not a credential stays, so read what you share."]);
}
