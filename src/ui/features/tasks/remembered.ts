import { batcher } from "../../../core/base/wait";
import { seenTasks, type SeenTask } from "../../../core/client/extensions/tasks/seen";
import { tryParseJson } from "../../../core/json/parse";
import { asArray, asNumber, asString, at } from "../../../core/json/value";
import { sessionRecords } from "../../state/storage/session-records";
import { perTab } from "../../state/tab/per-tab";
import type { Tab } from "../../state/tab/tab";

/** A task's id may be all that it takes to read its result, so it lasts only as long as the browser's tab. */
export type Remembered = { id: string; tool?: string };

const MAX_REMEMBERED = 50;
const NO_SUCH_TASK = -32602;

const keyOf = (address: string) => `tasks/${address.trim()}`;

export const isGone = ({ refusal }: SeenTask): boolean => asNumber(at(refusal, "code")) === NO_SUCH_TASK;

/** Oldest first. */
export function rememberedTasks(address: string): Remembered[] {
  return asArray(tryParseJson(sessionRecords.read(keyOf(address)) ?? "[]")).flatMap((record) => {
    const id = asString(at(record, "id"));
    return id === undefined ? [] : { id, tool: asString(at(record, "tool")) };
  });
}

/** A tab's log outlives a change of address, and one server's ids must not be sent to another. */
const changesOf = perTab((tab) => {
  const { exchanges } = tab.session.trace.log;
  const change = {
    row: Math.max(
      0,
      exchanges.findLastIndex((row) => row.kind === "state" && row.method === "connecting"),
    ),
  };
  tab.view.subscribe(({ connectedAddress }, before) => {
    if (connectedAddress !== before.connectedAddress) change.row = exchanges.length;
  });
  return change;
});

/** What the log shows of the tasks of the tab's present server. */
export function tasksInLog(tab: Tab): SeenTask[] {
  const since = tab.kind === "server" ? changesOf(tab).row : 0;
  return [...seenTasks(tab.session.trace).byId.values()].filter(({ row }) => (row?.index ?? 0) >= since);
}

function save(tab: Tab) {
  const { connectedAddress: address } = tab.view.getState();
  const kept = new Map(rememberedTasks(address).map((task) => [task.id, task]));
  for (const task of tasksInLog(tab)) {
    if (isGone(task)) kept.delete(task.id);
    else if (task.state) kept.set(task.id, { id: task.id, tool: task.call?.target ?? kept.get(task.id)?.tool });
  }
  if (kept.size === 0 && sessionRecords.read(keyOf(address)) === undefined) return;
  sessionRecords.write(keyOf(address), JSON.stringify([...kept.values()].slice(-MAX_REMEMBERED)));
}

/** Keeps the ids of a tab's tasks from now on, whichever section is shown. */
export const rememberTasks = perTab((tab) => {
  const { trace } = tab.session;
  changesOf(tab);
  const saving = batcher(
    () =>
      void seenTasks(trace)
        .catchUpInSlices(tab.closed)
        .then(() => save(tab)),
  );
  saving.poke();
  tab.onClose(trace.subscribe((event) => event.type === "frame" && /task/.test(event.text) && saving.poke()));
  tab.onClose(saving.stop);
  return saving;
});
