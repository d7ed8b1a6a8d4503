import { ListTree } from "lucide-react";
import { useMemo } from "react";
import { useStore } from "zustand";
import { clip, formatDuration } from "../../../core/base/format";
import { taskOutcome } from "../../../core/client/extensions/tasks/state";
import { describeError } from "../../../core/client/protocol/failures";
import { at } from "../../../core/json/value";
import type { Exchange } from "../../../core/trace/exchange";
import { readMessage } from "../../../core/trace/messages";
import { Badge, type Tone } from "../../kit/badge";
import { Button, IconButton } from "../../kit/button";
import { CopyButton } from "../../kit/copy-button";
import { Running } from "../../panes/call/running";
import { Restored } from "../../panes/log/restored";
import { useSession, useTab } from "../../state/tab/context";
import { ErrorContent } from "../../views/content/rare-parts";
import { ResultContent } from "../../views/content/result-content";
import { LinkedFindings } from "../../views/findings/linked-findings";
import { runOf, takeUp, type ListedTask } from "./actions";
import { isGone } from "./remembered";

const TONES = new Map<string | undefined, Tone>([
  ["working", "accent"],
  ["input_required", "warn"],
  ["completed", "ok"],
  ["failed", "bad"],
]);

export function StatusBadge({ task }: { task: ListedTask }) {
  const status = isGone(task) ? "not found" : task.state?.status;
  return (
    status && (
      <Badge tone={TONES.get(status)} className="ring-1 ring-current/20 ring-inset">
        {clip(status, 40)}
      </Badge>
    )
  );
}

export function TaskDetail({ task }: { task: ListedTask }) {
  const tab = useTab();
  const connected = useSession(({ client }) => client !== undefined);
  const run = useStore(tab.runs.all, (runs) => runOf(runs, task.id));
  const { id, state, outcome, refusal, row } = task;
  const isCancelled = state?.status === "cancelled";
  const createdAt = new Date(state?.createdAt ?? "");
  const facts = [
    !Number.isNaN(createdAt.getTime()) && `Created ${createdAt.toLocaleString()}`,
    state?.ttlMs !== undefined && `kept for ${formatDuration(state.ttlMs)}`,
  ];
  return (
    <section aria-label="Task" className="@container flex h-full flex-col">
      <header className="flex min-h-10 shrink-0 items-center gap-2 border-b py-1 pr-1.5 pl-3">
        <h2 className="truncate font-semibold">{clip(task.tool ?? "Task", 200)}</h2>
        <StatusBadge task={task} />
        <span className="ml-auto flex items-center gap-1">
          <CopyButton iconOnly label="Copy the task's id" shortText="Id" text={() => id} />
          {row && (
            <IconButton
              icon={ListTree}
              label="Show this task in the log"
              text="Log"
              onClick={() => tab.view.setState({ row: (outcome ?? row).index })}
            />
          )}
        </span>
      </header>
      <div className="flex min-h-0 flex-1 flex-col gap-3 overflow-y-auto p-3 *:shrink-0">
        <p className="text-xs text-muted empty:hidden">{facts.filter(Boolean).join(", ")}</p>
        {run?.running ? (
          <Running run={run} />
        ) : outcome ? (
          <Restored exchange={outcome}>
            <Outcome row={outcome} />
          </Restored>
        ) : (
          <>
            {refusal === undefined ? (
              state?.message && <p className="wrap-anywhere">{clip(state.message, 500)}</p>
            ) : (
              <p className="wrap-anywhere">
                The server answers: {describeError(refusal)}
                {isGone(task) && ". The task may have expired, or belong to another session or user."}
              </p>
            )}
            {run?.failure && !isCancelled && <LinkedFindings findings={[run.failure]} />}
            {run?.last?.method === "tasks/update" && !run.failure && <Outcome row={run.last} />}
            {isCancelled ? (
              <p className="text-muted">It was cancelled, so it has no result.</p>
            ) : tab.kind === "trace" ? (
              <p className="text-muted">The trace does not have its result.</p>
            ) : (
              <div className="flex flex-wrap items-center gap-2">
                <Button look={isGone(task) ? "plain" : "primary"} disabled={!connected} onClick={() => takeUp(tab, id)}>
                  Take up
                </Button>
                <span className="text-xs text-muted">
                  {connected ? "Follows it to its result, with any questions that it has." : "Connect first."}
                </span>
              </div>
            )}
          </>
        )}
      </div>
    </section>
  );
}

function Outcome({ row }: { row: Exchange }) {
  const { result, error } = useMemo(() => {
    const message = readMessage(row.response) ?? { result: undefined, error: undefined };
    return row.method === "tasks/get" ? taskOutcome(message.result) : message;
  }, [row]);
  return error === undefined ? (
    <>
      {at(result, "isError") === true && (
        <Badge tone="bad" className="self-start">
          Tool error
        </Badge>
      )}
      <ResultContent method="tools/call" result={result ?? null} />
    </>
  ) : (
    <ErrorContent error={error} />
  );
}
