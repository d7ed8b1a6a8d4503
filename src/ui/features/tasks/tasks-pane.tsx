import clsx from "clsx";
import { RefreshCw } from "lucide-react";
import { useCallback, useEffect, useState, type FormEvent } from "react";
import { useStore } from "zustand";
import { clip } from "../../../core/base/format";
import { seenTasks } from "../../../core/client/extensions/tasks/seen";
import { isFinal } from "../../../core/client/extensions/tasks/state";
import type { Trace } from "../../../core/trace/trace";
import { Boundary } from "../../kit/boundary";
import { Button, IconButton } from "../../kit/button";
import { Empty } from "../../kit/empty";
import { Input } from "../../kit/inputs";
import { usePaged } from "../../kit/paged";
import { Split } from "../../kit/split";
import { useSession, useTab, useView } from "../../state/tab/context";
import { useFollowed } from "../../state/tab/use-followed";
import { LinkedFindings } from "../../views/findings/linked-findings";
import { cancel, hasList, listedTasks, refresh, select, takeUp, tasksOf, type ListedTask } from "./actions";
import { isGone } from "./remembered";
import { StatusBadge, TaskDetail } from "./task-detail";

const NOTES = {
  trace: "These are the tasks that the trace shows.",
  listed: "These are the tasks that the server lists, and any others that this browser tab has seen.",
  seen: "This server has no list of tasks, so these are the ones that this browser tab has seen.",
};

export function TasksPane() {
  const tab = useTab();
  const client = useSession((state) => state.client);
  const selected = useView((view) => view.selected.tasks);
  const { findings, isRefreshing } = useStore(tasksOf(tab));
  const look = useCallback(
    async (trace: Trace, signal: AbortSignal) => {
      await seenTasks(trace).catchUpInSlices(signal);
      return { tasks: listedTasks(tab), changes: seenTasks(trace).untoldChanges };
    },
    [tab],
  );
  const { tasks = [], changes } = useFollowed(look) ?? {};
  useEffect(() => {
    if (client && changes !== undefined) void refresh(tab);
  }, [tab, client, changes]);
  const { shown, more } = usePaged(tasks);
  const task = selected === undefined ? tasks[0] : (tasks.find(({ id }) => id === selected) ?? { id: selected });
  const isTrace = tab.kind === "trace";

  return (
    <Split sizes={[50, 50]}>
      <div className="flex h-full flex-col">
        {!isTrace && (
          <div className="flex items-center gap-1 p-2 pb-0">
            <TakeUpForm />
            <IconButton
              icon={RefreshCw}
              label="Refresh the tasks"
              disabled={!client || isRefreshing}
              onClick={() => void refresh(tab)}
            />
          </div>
        )}
        <p className="border-b px-3 py-2 text-xs text-muted">
          {NOTES[isTrace ? "trace" : hasList(tab) ? "listed" : "seen"]}
        </p>
        <LinkedFindings findings={findings} className="max-h-40 shrink-0 overflow-y-auto p-2 text-xs" />
        {tasks.length === 0 ? (
          <Empty title="No tasks yet">
            {!isTrace && "Run a tool that works as a task, or give a task's id above."}
          </Empty>
        ) : (
          <ul aria-label="Tasks" className="min-h-0 flex-1 overflow-y-auto">
            {shown.map((one) => (
              <Row key={one.id} task={one} isSelected={one.id === task?.id} />
            ))}
            {more && <li className="p-2">{more}</li>}
          </ul>
        )}
      </div>
      <Boundary key={task?.id}>
        {task ? <TaskDetail task={task} /> : <Empty title="No task is chosen">Its state and result show here.</Empty>}
      </Boundary>
    </Split>
  );
}

function TakeUpForm() {
  const tab = useTab();
  const connected = useSession(({ client }) => client !== undefined);
  const [id, setId] = useState("");
  function submit(event: FormEvent) {
    event.preventDefault();
    takeUp(tab, id.trim());
    setId("");
  }
  return (
    <form onSubmit={submit} className="flex min-w-0 flex-1 gap-1">
      <Input
        aria-label="Task id"
        placeholder="A task's id"
        value={id}
        onChange={({ target }) => setId(target.value)}
        className="flex-1"
      />
      <Button type="submit" disabled={!connected || id.trim() === ""}>
        Take up by id
      </Button>
    </form>
  );
}

function Row({ task, isSelected }: { task: ListedTask; isSelected: boolean }) {
  const tab = useTab();
  const connected = useSession(({ client }) => client !== undefined);
  const isOpen = task.state && !isFinal(task.state.status) && !isGone(task);
  return (
    <li
      className={clsx(
        "flex items-center gap-2 border-l-2 pr-2 text-xs",
        isSelected ? "border-accent bg-selected" : "border-transparent hover:bg-hover",
      )}
    >
      <button
        type="button"
        aria-current={isSelected}
        onClick={() => select(tab, task.id)}
        className="flex min-w-0 flex-1 flex-col gap-0.5 px-2.5 py-1.5 text-left"
      >
        <span className="flex max-w-full items-center gap-2">
          <span className="truncate font-mono font-semibold">{clip(task.tool ?? "Task", 200)}</span>
          <StatusBadge task={task} />
        </span>
        <span className="max-w-full truncate font-mono text-muted">{clip(task.id, 200)}</span>
      </button>
      {isOpen && connected && (
        <Button small onClick={() => void cancel(tab, task.id)}>
          Cancel
        </Button>
      )}
    </li>
  );
}
