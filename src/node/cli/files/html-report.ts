import { toFailure, type Finding } from "../../../core/base/finding";
import type { ServerConfig } from "../../../core/client/settings/config";
import type { KnownSecrets } from "../../../core/secrets";
import type { Remarks, Verdicts } from "../../../core/trace/file/html";
import type { Trace } from "../../../core/trace/trace";
import { redactorFor } from "../../record/recorder";
import { usageError } from "../../terminal/exit";
import { printFindings } from "../../terminal/findings";
import { textFlag } from "../flags/flag";
import { isSameFile, writeExport } from "./export-file";

export const HTML_FLAG = textFlag("--html <FILE>", "also write a redacted report, with the log, that opens offline");

/** Refuses a report that would replace one of the command's `other` files. */
export async function checkReportPath(path: string | undefined, others: (string | undefined)[]): Promise<void> {
  for (const other of others)
    if (path !== undefined && other !== undefined && (await isSameFile(path, other)))
      throw usageError(`--html would replace ${other}.`, "Give the report another name.");
}

type Report = Remarks & { name: string; config: ServerConfig; known: KnownSecrets };

export async function writeHtmlReport(path: string, trace: Trace, { name, config, known, ...remarks }: Report) {
  await writeExport(path, trace, { format: "HTML", name, remarks, redactor: redactorFor(config, known) });
}

/** The log shows why there was no connection, and no earlier report is left to pass for this run's. */
export async function writeUnreachableReport(
  path: string,
  trace: Trace,
  { of, finding, ...report }: Report & { of: Verdicts["of"]; finding: Finding },
) {
  const verdicts = { of, passed: false, summary: "None ran: no connection was made", items: [] };
  // A failure to write must not hide the failure to connect.
  await writeHtmlReport(path, trace, { ...report, verdicts, findings: [finding] }).catch((error: unknown) =>
    printFindings([toFailure(error).finding]),
  );
}
