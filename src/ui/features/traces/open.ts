import { DEFAULT_CONFIG } from "../../../core/client/settings/config";
import { Session } from "../../../core/client/session";
import { toFailure } from "../../../core/base/finding";
import { clip } from "../../../core/base/format";
import { MAX_TRACE_FILE_BYTES } from "../../../core/base/limits";
import { maskAddress } from "../../../core/secrets";
import { emptyTrace, readTrace } from "../../../core/trace/file/read";
import { fileTooLarge, type Bytes } from "../../../core/trace/file/source";
import { app, closeTab, newId, showTab } from "../../state/app/app-state";
import { appHost } from "../../state/app/host";
import { Tab } from "../../state/tab/tab";
import { fetchTrace } from "./fetch-trace";
import { mirrorTrace, readingOf } from "./mirror";
import type { Pairing } from "../../../core/features/bridge/pipe";
import { FOLLOW_PATH } from "../../../core/features/bridge/protocol";

/** Only Chromium tells. */
function heapShare() {
  const { memory } = performance as { memory?: { usedJSHeapSize: number; jsHeapSizeLimit: number } };
  return memory ? memory.usedJSHeapSize / memory.jsHeapSizeLimit : 0;
}

/** Opens a trace in a tab of its own, which fills as the file is read. Closing the tab stops the reading. */
export async function openTrace(
  name: string,
  open: (signal: AbortSignal) => Promise<Bytes> | Bytes,
  live = false,
): Promise<void> {
  const session = new Session(emptyTrace());
  const host = { ...appHost, memoryFor: undefined };
  const tab = new Tab(newId(), { host, session }, { config: DEFAULT_CONFIG, name: clip(name, 80) }, "trace");
  readingOf(tab).setState({ live });
  const mirror = mirrorTrace(tab);
  showTab(tab);
  try {
    const stream = (await open(tab.closed)).pipeThrough(
      new TransformStream<Uint8Array<ArrayBuffer>, Uint8Array<ArrayBuffer>>(),
      { signal: tab.closed },
    );
    const { format, findings } = await readTrace(stream, session.trace, heapShare);
    readingOf(tab).setState({ format, findings, reading: false, live: false });
    mirror();
  } catch (error) {
    if (tab.closed.aborted) return;
    const { finding } = toFailure(error);
    closeTab(tab);
    app.setState({ notices: [{ ...finding, message: `${clip(name, 80)}: ${finding.message}` }] });
  }
}

export const openFile = (file: File): Promise<void> =>
  openTrace(file.name, () => (file.size > MAX_TRACE_FILE_BYTES ? Promise.reject(fileTooLarge()) : file.stream()));

export const openUrl = (address: string): Promise<void> =>
  openTrace(
    maskAddress(address, "…")
      .replace(/[?#].*/s, "")
      .replace(/^.*\/(?=.)/s, ""),
    (signal) => fetchTrace(address, signal),
  );

export async function followTrace(name: string, { url, token }: Pairing): Promise<void> {
  async function open(signal: AbortSignal) {
    const headers = { Authorization: `Bearer ${token}` };
    const { ok, body, status } = await fetch(new URL(FOLLOW_PATH, url), { method: "POST", headers, signal });
    if (!ok || !body) throw new Error(`The bridge answered ${status}.`);
    return body;
  }
  await openTrace(name, open, true);
}
