import { ListTree } from "lucide-react";
import { useMemo } from "react";
import { describeStatus } from "../../../core/client/protocol/failures";
import { formatBytes, formatDuration } from "../../../core/base/format";
import { at } from "../../../core/json/value";
import { byteLength } from "../../../core/base/text";
import { Badge, type Tone } from "../../kit/badge";
import { IconButton } from "../../kit/button";
import { CopyButton } from "../../kit/copy-button";
import { Select } from "../../kit/inputs";
import { Segmented } from "../../kit/segmented";
import { clockTime } from "../log/time";
import { useTab } from "../../state/tab/context";
import type { Run } from "../../state/tab/runs";
import { useAnswer } from "./use-runs";
import { Slot } from "../../state/tab/slot";

const VIEWS = ["Rendered", "Raw"] as const;
const MAX_CHOICES = 1000;

export type ResultView = (typeof VIEWS)[number];

type Props = { runs: Run[]; run: Run | undefined; view: ResultView; onView: (view: ResultView) => void };

export function ResultHeader({ runs, run, view, onView }: Props) {
  return (
    <header className="flex min-h-10 shrink-0 flex-wrap items-center gap-x-1.5 gap-y-1 border-b py-1 pr-1.5 pl-3">
      <h2 className="font-semibold">Result</h2>
      {run && !run.running && <Verdict run={run} />}
      {run && (
        <div className="ml-auto flex items-center gap-0.5">
          {runs.length > 1 && <RunPicker runs={runs} shown={run} />}
          <Segmented label="View" options={VIEWS} value={view} onChange={onView} />
          <RunActions run={run} />
        </div>
      )}
    </header>
  );
}

function verdictOf({ last, failure }: Run, answer: ReturnType<typeof useAnswer>): [Tone, string] {
  if (failure) return failure.id === "client/cancelled" ? ["neutral", "Cancelled"] : ["bad", "Failed"];
  if (at(answer?.result, "isError") === true) return ["bad", "Tool error"];
  if (answer?.error !== undefined || last?.outcome === "error") return ["bad", "Error"];
  return ["ok", last?.response ? "OK" : "Sent"];
}

function Verdict({ run }: { run: Run }) {
  const { first, last } = run;
  const answer = useAnswer(run);
  const frame = last?.response?.event;
  const facts = useMemo(
    () => [
      first && last?.end !== undefined && formatDuration(last.end - first.start),
      frame && formatBytes(frame.dropped ?? byteLength(frame.text)),
    ],
    [first, last, frame],
  );
  const [tone, word] = verdictOf(run, answer);
  const status = describeStatus(last);
  const summary = facts.filter(Boolean).join(" · ");
  return (
    <p role="status" className="flex min-w-0 grow items-center gap-1.5 text-xs text-muted tabular-nums">
      <Badge tone={tone}>{word}</Badge>
      {status && <Badge tone="bad">{status}</Badge>}
      {/* It gives way before the header wraps, so the title has all of it, with what features add. */}
      <span
        className="w-24 grow truncate"
        onPointerEnter={({ currentTarget: line }) => (line.title = line.textContent)}
      >
        {summary}
        {answer?.result !== undefined && <Slot slot="ResultFact" result={answer.result} />}
      </span>
    </p>
  );
}

function RunPicker({ runs, shown }: { runs: Run[]; shown: Run }) {
  const { view, session } = useTab();
  const choices = runs
    .map((run, index) => ({ run, number: index + 1 }))
    .filter(({ run, number }) => run === shown || number > runs.length - MAX_CHOICES);
  return (
    <Select
      aria-label="Earlier answers"
      className={`h-6! text-xs @2xl:w-auto ${runs.length < 10 ? "w-14" : "w-18"}`}
      value={shown.id}
      onChange={({ target }) => view.setState({ shownRun: Number(target.value) })}
    >
      {choices.toReversed().map(({ run, number }) => (
        <option key={run.id} value={run.id}>
          #{number}&emsp;{run.first && clockTime(session.trace, run.first.start).slice(0, 8)}
        </option>
      ))}
    </Select>
  );
}

function RunActions({ run: { last } }: { run: Run }) {
  const tab = useTab();
  const frame = last?.response?.event;
  return (
    <>
      {frame && <CopyButton iconOnly label="Copy the response" text={() => frame.text} />}
      {last && <Slot slot="ResultAction" exchange={last} />}
      {last && (
        <IconButton
          icon={ListTree}
          label="Show this exchange in the log"
          text="Log"
          textFrom="half"
          onClick={() => tab.view.setState({ row: last.index })}
        />
      )}
    </>
  );
}
