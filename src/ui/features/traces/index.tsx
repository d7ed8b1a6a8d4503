import { FileText, History } from "lucide-react";
import { useStore } from "zustand";
import { onDemand } from "../../kit/on-demand";
import { looksLikeTraceFile, looksLikeTrace, showTraceFile, openTraceText, showTraces, tracesDialog } from "./offer";
import type { Feature } from "../../state/tab/feature";

const TracesDialog = onDemand(async () => (await import("./traces-dialog")).TracesDialog);

/** Opens traces in tabs of their own. */
export const traces: Feature = {
  wayIn: {
    label: "Open a trace",
    icon: FileText,
    hint: "An earlier session, a HAR or a client's log.",
    short: { text: "Traces", name: "Traces", icon: History },
    run: showTraces,
  },
  commands: () => [{ label: "Open a trace", hint: "recordings, HAR, logs", run: showTraces }],
  bars: { trace: onDemand(async () => (await import("./trace-bar")).TraceBar) },
  Overlay: function OpenTracesDialog() {
    return useStore(tracesDialog) && <TracesDialog />;
  },
  onStart() {
    const url = new URLSearchParams(location.search).get("trace");
    if (url) void import("./open").then(({ openUrl }) => openUrl(url));
  },
  // Reading starts nothing, so a reload does it again.
  onLaunch({ follow }, pairing) {
    if (follow) void import("./open").then(({ followTrace }) => followTrace(follow, pairing));
  },
  openFile(file, head) {
    const isTrace = looksLikeTraceFile(file, head);
    if (isTrace) void showTraceFile(file);
    return isTrace;
  },
  openText(text) {
    const isTrace = looksLikeTrace(text);
    if (isTrace) void openTraceText(text);
    return isTrace;
  },
  pickTrace: showTraces,
};
