import { toFailure } from "../core/base/finding";
import { Session } from "../core/client/session";
import { DEFAULT_CONFIG } from "../core/client/settings/config";
import { isFailed } from "../core/trace/exchange";
import { emptyTrace, readTrace } from "../core/trace/file/read";
import { directNetwork } from "../core/transport/direct";
import { mirrorTrace, readingOf } from "../ui/features/traces/mirror";
import { roomAt } from "../ui/kit/measured";
import { logStateOf } from "../ui/panes/log/log-state";
import { Tab } from "../ui/state/tab/tab";
import type { ExportedFile } from "./file";

/** A trace's tab never connects, so nothing asks for these. */
const HOST = { networkFor: () => directNetwork, fileUrl: (name: string) => name };

/** The reader was most likely sent the file for its first failure, or else for its first call. */
function showFirst(tab: Tab, { verdicts }: ExportedFile) {
  const { section, selected, row } = tab.view.getState();
  if (row !== undefined || Object.keys(selected).length > 0) return;
  if (verdicts) {
    const links = verdicts.items.find(({ status }) => status === "failed")?.links;
    return tab.showEvent(links?.find(({ failed }) => failed)?.seq);
  }
  const runs = tab.runs.all.getState();
  const run = runs.find(({ last }) => last && isFailed(last)) ?? runs[0];
  if (!run || section !== "tools") return;
  tab.showRun(run);
  // A phone has no room for both the result and the log.
  if (roomAt(innerWidth) === "phone") logStateOf(tab).setState({ size: "folded" });
}

/** A tab that fills as the file's trace is read. */
export function openTab(file: ExportedFile): Tab {
  const start = { config: DEFAULT_CONFIG, name: file.name ?? "", section: file.verdicts ? "verdicts" : "tools" };
  const tab = new Tab("file", { host: HOST, session: new Session(emptyTrace()) }, start, "trace");
  const mirror = mirrorTrace(tab);
  void readTrace(file.trace.stream(), tab.session.trace)
    .catch((error: unknown) => ({ findings: [toFailure(error).finding] }))
    .then(({ findings }) => {
      readingOf(tab).setState({ reading: false, findings: [...(file.findings ?? []), ...findings] });
      mirror();
      showFirst(tab, file);
    });
  return tab;
}
