import { expect, test, vi } from "vitest";
import { Session } from "../../../core/client/session";
import { DEFAULT_CONFIG } from "../../../core/client/settings/config";
import { LatestJob, runJob } from "./job";
import { Tab } from "./tab";

const forever = new AbortController().signal;
const untilAborted = (signal) => new Promise((resolve) => signal.addEventListener("abort", resolve));

function run(work, lifetime = forever) {
  const seen = [];
  return { seen, ended: runJob(lifetime, { count: 0 }, work, (job) => seen.push(job)) };
}

test("a job runs, and ends with its result and its last progress", async () => {
  const { seen, ended } = run(async (_, report) => {
    await Promise.resolve();
    for (let count = 1; count <= 1000; count++) report({ count });
    return "all";
  });
  await ended;
  expect(seen).toMatchObject([{ status: "running" }, { status: "done", progress: { count: 1000 }, result: "all" }]);
});

test("progress is published while a job runs, and not after it has ended", async () => {
  let report;
  const { seen, ended } = run((signal, given) => {
    report = given;
    return untilAborted(signal);
  });
  await vi.waitFor(() => expect(seen).toHaveLength(1));
  report({ count: 1 });
  await vi.waitFor(() => expect(seen.at(-1)).toMatchObject({ status: "running", progress: { count: 1 } }));
  seen[0].stop();
  await ended;
  vi.useFakeTimers();
  report({ count: 2 });
  vi.runAllTimers();
  vi.useRealTimers();
  expect(seen.at(-1)).toMatchObject({ status: "stopped", progress: { count: 1 } });
});

test("what the work throws, even before it awaits, is the job's failure", async () => {
  const { seen, ended } = run(() => {
    throw new Error("broken");
  });
  await ended;
  expect(seen.at(-1)).toMatchObject({ status: "failed", failure: { id: "loupe/unexpected", message: "broken" } });
});

test("a second job does not start while one runs, and a cleared one leaves nothing behind", async () => {
  const latest = new LatestJob(forever);
  const first = latest.start("first", untilAborted);
  const second = vi.fn();
  await latest.start("second", second);
  latest.clear();
  await first;
  expect([second.mock.calls, latest.state.getState()]).toEqual([[], undefined]);
  await latest.start("third", async () => 3);
  expect(latest.state.getState()).toMatchObject({ status: "done", progress: "third", result: 3 });
});

test("closing a tab stops its jobs and calls, and runs what waits for that", async () => {
  const tab = new Tab("id", { session: new Session() }, { config: DEFAULT_CONFIG });
  const latest = new LatestJob(tab.closed);
  const job = latest.start(null, untilAborted);
  const call = tab.runs.start("tools:slow", ({ signal }) => untilAborted(signal).then(() => undefined));
  const letGo = vi.fn();
  tab.onClose(letGo);
  tab.close();
  await Promise.all([job, call]);
  expect(latest.state.getState().status).toBe("stopped");
  expect(tab.runs.all.getState()).toMatchObject([{ running: false }]);
  expect(letGo).toHaveBeenCalledOnce();
});
