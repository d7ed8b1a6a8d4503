import { useCallback } from "react";
import { loadFailed, toFailure, type Finding } from "../../../core/base/finding";
import type { Exchange } from "../../../core/trace/exchange";
import type { Redactor } from "../../../core/trace/redact/redactor";
import { exportText, type ExportFormat } from "../../../core/trace/file/export";
import { VIEWER_FILE, type Viewer } from "../../../core/trace/file/html";
import { useAsync } from "../../kit/use-async";
import { useTab } from "../../state/tab/context";
import { redactorOf } from "../../state/tab/redactor";
import type { Tab } from "../../state/tab/tab";

export type ExportChoice = { format: ExportFormat; redact: boolean; rows?: Exchange[] };
type Prepared = { file?: Blob; removed?: Redactor["removed"]; problem?: Finding };

export const REDACTED_TRACE: ExportChoice = { format: "Loupe trace", redact: true };

const PART_LENGTH = 4_000_000;

async function fetchViewer({ host }: Tab): Promise<Viewer> {
  try {
    const response = await fetch(host.fileUrl(VIEWER_FILE));
    if (!response.ok) throw new Error(`${VIEWER_FILE} was answered with ${response.status}.`);
    return (await response.json()) as Viewer;
  } catch (error) {
    throw loadFailed(error);
  }
}

async function prepareExport(tab: Tab, choice: ExportChoice, signal: AbortSignal): Promise<Prepared> {
  const redactor = choice.redact ? redactorOf(tab) : undefined;
  const options = { ...choice, name: tab.view.getState().name, redactor, loadViewer: () => fetchViewer(tab) };
  // Blobs live outside the heap, so a large export never holds its whole text.
  const parts: Blob[] = [];
  let part = "";
  for await (const text of exportText(tab.session.trace, options)) {
    if (signal.aborted) break;
    if ((part += text).length < PART_LENGTH) continue;
    parts.push(new Blob([part]));
    part = "";
  }
  return { file: new Blob([...parts, part]), removed: redactor?.removed };
}

/** The tab's trace as a file, once it is ready. Without a choice nothing is prepared. */
export function useExport(choice: ExportChoice | undefined): Prepared {
  const tab = useTab();
  const prepare = useCallback(
    async (signal: AbortSignal) =>
      choice && prepareExport(tab, choice, signal).catch((error: unknown) => ({ problem: toFailure(error).finding })),
    [tab, choice],
  );
  return useAsync<Prepared | undefined>(prepare) ?? {};
}
