import { createStore } from "zustand/vanilla";
import { COMMON } from "../../../core/base/catalogue/common";
import { toFailure, type Finding } from "../../../core/base/finding";
import { isModern } from "../../../core/base/spec/revisions";
import { takeUpTask } from "../../../core/client/extensions/tasks/follow";
import { seenTasks, type SeenTask } from "../../../core/client/extensions/tasks/seen";
import { isFinal } from "../../../core/client/extensions/tasks/state";
import { Call } from "../../../core/client/protocol/call";
import { describeRefusal } from "../../../core/client/protocol/failures";
import { listPages } from "../../../core/client/protocol/lists";
import { at } from "../../../core/json/value";
import { perTab } from "../../state/tab/per-tab";
import type { Run } from "../../state/tab/runs";
import type { Tab } from "../../state/tab/tab";
import { isGone, rememberedTasks, tasksInLog } from "./remembered";

export type ListedTask = SeenTask & { tool?: string };

const TASK_LIST = { method: "tasks/list", field: "tasks", key: "taskId" };
/** Each takes a request of its own. */
const MAX_ASKED = 50;

export const tasksOf = perTab(() => createStore(() => ({ findings: [] as Finding[], isRefreshing: false })));

export const select = ({ view }: Tab, id: string): void =>
  view.setState(({ selected }) => ({ selected: { ...selected, tasks: id } }));

const toolsOf = perTab(() => new Map<string, string | undefined>());

/** Only 2025-11-25 has `tasks/list`. */
export function hasList({ session }: Tab): boolean {
  const { server } = session.state.getState();
  return !isModern(server?.revision) && at(server?.capabilities, "tasks", "list") !== undefined;
}

/** Newest first. */
export function listedTasks(tab: Tab): ListedTask[] {
  const remembered = tab.kind === "server" ? rememberedTasks(tab.view.getState().connectedAddress) : [];
  // A task that is gone is forgotten, but its row still needs a name.
  for (const { id, tool } of remembered) toolsOf(tab).set(id, tool);
  const all = new Map<string, SeenTask>(remembered.map(({ id }) => [id, { id }]));
  for (const task of tasksInLog(tab)) all.set(task.id, task);
  return [...all.values()].map((task) => ({ ...task, tool: task.call?.target ?? toolsOf(tab).get(task.id) })).reverse();
}

const itemOf = (id: string) => `tasks:${id}`;

/** The latest run that followed a task: its tool's, or one that took it up. */
export const runOf = (runs: Run[], id: string): Run | undefined =>
  runs.findLast(({ item, task }) => item === itemOf(id) || at(task, "taskId") === id);

export function takeUp(tab: Tab, id: string): void {
  const { session, runs } = tab;
  select(tab, id);
  if (runOf(runs.all.getState(), id)?.running) return;
  void runs.start(itemOf(id), (options) => takeUpTask(new Call(session.client, session.inputs, options), id));
}

export async function cancel(tab: Tab, taskId: string): Promise<void> {
  const run = runOf(tab.runs.all.getState(), taskId);
  // That withdraws its questions too.
  if (run?.running) return run.cancel?.();
  try {
    const { error, exchange } = await tab.session.client.request("tasks/cancel", { taskId });
    if (error === undefined) return;
    const message = `The server refused tasks/cancel: ${describeRefusal(error, exchange)}`;
    throw COMMON.failure("tasks/cancel-refused", message, "The task may have ended already.").at(exchange.seq);
  } catch (error) {
    await refresh(tab);
    tasksOf(tab).setState({ findings: [toFailure(error).finding] });
  }
}

/** Asks how the tasks stand. The answers are read from the trace. */
export async function refresh(tab: Tab): Promise<void> {
  const { client } = tab.session.state.getState();
  if (!client) return;
  tasksOf(tab).setState({ isRefreshing: true });
  const listing = hasList(tab) ? await listPages(client, TASK_LIST, tab.closed) : undefined;
  const findings = [...(listing?.findings ?? [])];
  const listed = new Set(listing?.items.map(({ taskId }) => taskId));
  await seenTasks(tab.session.trace).catchUpInSlices();
  const isOpen = (task: SeenTask) =>
    !listed.has(task.id) &&
    !isFinal(task.state?.status) &&
    !isGone(task) &&
    !runOf(tab.runs.all.getState(), task.id)?.running;
  try {
    for (const { id } of listedTasks(tab).filter(isOpen).slice(0, MAX_ASKED))
      await client.request("tasks/get", { taskId: id }, { signal: tab.closed });
  } catch (error) {
    findings.push(toFailure(error).finding);
  }
  tasksOf(tab).setState({ findings, isRefreshing: false });
}
