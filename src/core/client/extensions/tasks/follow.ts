import { COMMON } from "../../../base/catalogue/common";
import { toFailure } from "../../../base/finding";
import { clip } from "../../../base/format";
import { sleep } from "../../../base/wait";
import { printJson } from "../../../json/print";
import { asNumber, asObject, at, type Json } from "../../../json/value";
import type { Reply } from "../../protocol/rpc";
import type { Call } from "../../protocol/call";
import { cancelled, timedOut } from "../../protocol/failures";
import { onNotification } from "../../protocol/notifications";
import { askPatiently, wasCut } from "../../protocol/patient";
import { listenForTask } from "./listener";
import { isStatus, isTaskNotification, taskOutcome } from "./state";

const DEFAULT_POLL_MS = 1000;
const MIN_POLL_MS = 100;
/** A task that is polled more often gains nothing from a stream. */
const LISTEN_FROM_MS = 1000;

const intervalOf = (task: Json | undefined) =>
  Math.max(asNumber(at(task, "pollIntervalMs") ?? at(task, "pollInterval")) ?? DEFAULT_POLL_MS, MIN_POLL_MS);

/** Follows a task to its end, and cancels it if the user or the overall limit ends the call first. */
export async function followTask(call: Call, task: Json | undefined, reply: Reply): Promise<Reply> {
  const news = hearNews(call, task);
  try {
    return await poll(call, task, reply, news);
  } catch (error) {
    // One that was only cut off can be taken up again.
    const failure = toFailure(error);
    if (!wasCut(failure) && failure.finding.id !== "tasks/cancelled") cancelTask(call, at(task, "taskId"));
    throw error;
  } finally {
    news.stop();
  }
}

/** Follows a task that was begun earlier, perhaps by another client. */
export async function takeUpTask(call: Call, taskId: string): Promise<Reply> {
  const reply = await getTask(call, taskId);
  return reply.error === undefined ? followTask(call, { ...asObject(reply.result), taskId }, reply) : reply;
}

/** Nothing waits for this. The log shows a refusal. */
function cancelTask({ client }: Call, taskId: Json | undefined) {
  client.request("tasks/cancel", { taskId }).catch(() => {});
}

const getTask = (call: Call, taskId: Json | undefined) =>
  askPatiently(call.client, () => call.request("tasks/get", { taskId }), call.signal);

/** Shows each notification about a task, and cuts the wait for the next poll short if there is something to do. */
function hearNews({ client, options, signal }: Call, task: Json | undefined) {
  const taskId = at(task, "taskId");
  let woken = new AbortController();
  const stopHearing = onNotification(client, ({ method, params }) => {
    if (!isTaskNotification(method) || at(params, "taskId") !== taskId) return;
    options.onStatus?.(params ?? null);
    if (at(params, "status") !== "working") woken.abort();
  });
  let stopListening: (() => void) | undefined;
  return {
    async wait(ms: number) {
      if (client.modern && ms >= LISTEN_FROM_MS && typeof taskId === "string")
        stopListening ??= listenForTask(client, taskId);
      // The floor holds for a server that floods too.
      await Promise.all([sleep(MIN_POLL_MS, signal), sleep(ms, AbortSignal.any([signal, woken.signal]))]);
      woken = new AbortController();
    },
    stop() {
      stopHearing();
      stopListening?.();
    },
  };
}

async function poll(
  call: Call,
  created: Json | undefined,
  first: Reply,
  news: ReturnType<typeof hearNews>,
): Promise<Reply> {
  const { client, options } = call;
  const taskId = at(created, "taskId");
  const answered = new Set<string>();
  let task = created;
  let reply = first;
  let waitedMs = 0;
  for (;;) {
    options.onStatus?.(task ?? null);
    const status = at(task, "status");
    if (status === "cancelled") {
      throw COMMON.failure(
        "tasks/cancelled",
        "The task was cancelled on the server.",
        "Run the call again if you want to.",
      ).at(reply.exchange.seq);
    }
    if (client.modern && !isStatus(status)) {
      const message = `The task's status is ${clip(printJson(status ?? null), 60)}, so Loupe cannot tell when it ends.`;
      const fix = "Use working, input_required, completed, failed or cancelled.";
      throw COMMON.failure("tasks/unknown-status", message, fix).at(reply.exchange.seq);
    }
    if (!client.modern && status !== "working") {
      // This blocks until the task ends, and carries the server's questions meanwhile.
      const { signal, onSent } = options;
      const timeouts = { ...client.context.config, timeoutMs: Infinity };
      return client.request("tasks/result", { taskId }, { signal, onSent, timeouts });
    }
    // A task that is already over when it is created comes without its outcome.
    if (reply.exchange.method === "tasks/get" && (status === "completed" || status === "failed"))
      return { ...taskOutcome(task), exchange: reply.exchange };

    const open = Object.entries(asObject(at(task, "inputRequests")) ?? {}).filter(([key]) => !answered.has(key));
    if (open.length > 0) {
      const inputResponses = await call.gather(Object.fromEntries(open), reply);
      const update = await call.request("tasks/update", { taskId, inputResponses });
      // The task would wait for this answer for ever.
      if (update.error !== undefined) {
        cancelTask(call, taskId);
        return update;
      }
      for (const [key] of open) answered.add(key);
    }
    const intervalMs = intervalOf(task);
    const { config } = client.context;
    const leftMs = config.totalTimeoutMs - waitedMs;
    if (intervalMs > leftMs) throw timedOut("the task", config, "totalTimeoutMs");
    const since = performance.now();
    await news.wait(intervalMs);
    waitedMs += performance.now() - since;
    if (options.signal?.aborted) throw cancelled();
    reply = await getTask(call, taskId);
    if (reply.error !== undefined) return reply;
    task = reply.result;
  }
}
