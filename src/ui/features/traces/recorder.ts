import type { TraceEvent } from "../../../core/trace/events";
import { DROPPABLE_LENGTH } from "../../../core/trace/trace";
import { batcher } from "../../../core/base/wait";
import type { Feature } from "../../state/tab/feature";
import type { Tab } from "../../state/tab/tab";
import type { Batch, StorageRefusal } from "./recorder.worker";
import { serverLabel } from "../../state/app/label";
import { COMMON } from "../../../core/base/catalogue/common";

/** Starting a worker takes a core for a moment, which the handshake needs more. */
const START_DELAY_MS = 500;

let worker: Worker | undefined;

/** Sends a tab's events to the browser's storage as they arrive. If that fails, the tab's `view.unrecorded` says why. */
function record(tab: Tab) {
  const { trace } = tab.session;
  // A saved server keeps its tab's id from visit to visit.
  const id = `${tab.id}-${trace.startedAt}`;
  let isStarted = false;
  let waiting: TraceEvent[] = [];

  function refused({ full, cause }: Omit<StorageRefusal, "id">) {
    const message = full
      ? "The browser's storage is full, so not all of this log is recorded."
      : `This log is not being recorded: ${cause}`;
    const fix = `Export it before you close this tab${full ? ", and delete old recordings to make room" : ""}.`;
    tab.view.setState({ unrecorded: COMMON.finding(full ? "storage/full" : "storage/refused", message, fix) });
  }
  function start() {
    worker ??= new Worker(new URL("recorder.worker.ts", import.meta.url), { type: "module" });
    worker.addEventListener("message", ({ data }: MessageEvent<StorageRefusal>) => data.id === id && refused(data));
    worker.addEventListener("error", () => refused({ full: false, cause: "its worker could not run." }));
    isStarted = true;
    flush();
  }
  function flush() {
    const batch: Batch = {
      id,
      name: serverLabel(tab.view.getState()),
      startedAt: trace.startedAt,
      config: tab.view.getState().config,
      events: waiting,
    };
    waiting = [];
    worker?.postMessage(batch);
  }

  const { poke } = batcher(flush);
  trace.subscribe((event) => {
    // A copy, if the trace may drop the text before the batch goes.
    waiting.push(event.type === "frame" && event.text.length >= DROPPABLE_LENGTH ? { ...event } : event);
    if (isStarted) poke();
    else if (event.seq === 0) setTimeout(start, START_DELAY_MS);
  });
  trace.reload = async (seq) => (await import("./database")).readFrameText(id, seq).catch(() => undefined);
}

export const recording: Feature = { onServerTab: record };
