import { Download } from "lucide-react";
import { useState } from "react";
import { formatBytes, formatCount, plural } from "../../../core/base/format";
import type { Exchange } from "../../../core/trace/exchange";
import { EXTENSIONS, type ExportFormat } from "../../../core/trace/file/export";
import type { Redactor } from "../../../core/trace/redact/redactor";
import { Button } from "../../kit/button";
import { Dialog, DialogFooter } from "../../kit/dialog";
import { download } from "../../kit/download";
import { Waiting } from "../../kit/empty";
import { Findings } from "../../kit/findings";
import { Checkbox } from "../../kit/inputs";
import { Section } from "../../kit/section";
import { Segmented } from "../../kit/segmented";
import { useTab } from "../../state/tab/context";
import { redactorOf } from "../../state/tab/redactor";
import { REDACTED_TRACE, useExport } from "./use-export";

const USES: Record<ExportFormat, string> = {
  "Loupe trace": "To open, check or replay in Loupe.",
  HAR: "For a browser's developer tools, and other programs that read HTTP logs.",
  HTML: "One page with its own viewer. It opens offline, for somebody who has no Loupe.",
};

/** `filtered` are the rows that the log shows, if that is not all of them. */
export function ExportDialog({ filtered, onClose }: { filtered?: Exchange[]; onClose: () => void }) {
  const tab = useTab();
  const [choice, setChoice] = useState(REDACTED_TRACE);
  const formats = (Object.keys(EXTENSIONS) as ExportFormat[]).filter(
    (format) => tab.host.hasViewer || format !== "HTML",
  );
  const { file, removed, problem } = useExport(choice);

  function save(blob: Blob) {
    const stem = redactorOf(tab)
      .redactText(tab.view.getState().name)
      .replace(/(\.(mcp|jsonl?|har|html|log|gz))+$/i, "")
      .replace(/[^\w.-]+/g, "-");
    download((stem || "trace") + EXTENSIONS[choice.format], blob);
    onClose();
  }

  return (
    <Dialog title="Export the log" onClose={onClose}>
      <div className="flex flex-col items-start gap-3 overflow-y-auto p-4">
        <Segmented
          label="Format"
          options={formats}
          value={choice.format}
          onChange={(format) => setChoice({ ...choice, format })}
        />
        <p className="text-muted">{USES[choice.format]}</p>
        {filtered && (
          <Checkbox
            checked={choice.rows !== undefined}
            onChange={({ target }) => setChoice({ ...choice, rows: target.checked ? filtered : undefined })}
          >
            Only the {plural(filtered.length, "row")} that the log shows now
          </Checkbox>
        )}
        <Checkbox checked={choice.redact} onChange={({ target }) => setChoice({ ...choice, redact: target.checked })}>
          Redact secrets
        </Checkbox>
        <div className="w-full">
          {problem ? (
            <Findings findings={[problem]} />
          ) : !file ? (
            <Waiting>Preparing…</Waiting>
          ) : removed ? (
            <Removed removed={removed} />
          ) : (
            <p className="rounded-md bg-warn-soft px-2.5 py-2">
              The file will hold every token, key and password that crossed the wire.
            </p>
          )}
        </div>
      </div>
      <DialogFooter>
        <Button look="primary" icon={Download} disabled={!file} onClick={() => file && save(file)}>
          Download{file && ` ${formatBytes(file.size)}`}
        </Button>
      </DialogFooter>
    </Dialog>
  );
}

function Removed({ removed }: { removed: Redactor["removed"] }) {
  return (
    <Section title={removed.size === 0 ? "No secret was found" : "Removed"}>
      <ul aria-label="Removed secrets" className="divide-y rounded-md border text-xs empty:hidden">
        {[...removed].slice(0, 100).map(([label, { count, sample }]) => (
          <li key={label} className="flex flex-wrap gap-x-3 px-2.5 py-1.5">
            <span className="font-medium wrap-anywhere">
              {label} <span className="font-normal text-muted">× {formatCount(count)}</span>
            </span>
            <code className="ml-auto wrap-anywhere text-muted">…{sample}</code>
          </li>
        ))}
      </ul>
      <p className="text-xs text-muted">
        Only secrets are changed. Private data that is not a credential stays, so read what you share.
      </p>
    </Section>
  );
}
