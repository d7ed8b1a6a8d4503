import clsx from "clsx";
import { ListTree } from "lucide-react";
import { useEffect, useMemo, useRef, useState } from "react";
import { viewUriOf } from "../../core/apps/tool";
import { estimateTokens } from "../../core/content/tokens";
import { formatBytes, formatCount, formatDuration } from "../../core/format";
import { asString, at, type Json, type JsonObject } from "../../core/json/value";
import { readMessage } from "../../core/trace/messages";
import { byteLength } from "../../core/text";
import { ErrorContent } from "../content/error-content";
import { ResultContent } from "../content/result-content";
import { Badge } from "../kit/badge";
import { Boundary } from "../kit/boundary";
import { IconButton } from "../kit/button";
import { CopyButton } from "../kit/copy-button";
import { Empty } from "../kit/empty";
import { Select } from "../kit/inputs";
import { onDemand } from "../kit/on-demand";
import { Segmented } from "../kit/segmented";
import { useNarrow } from "../kit/measured";
import { FrameText } from "../log/frame-text";
import { Restored } from "../log/restored";
import { clockTime } from "../log/time";
import { useFindings } from "../log/use-findings";
import { AddToScenario } from "../scenario/add-button";
import { useTab, useView } from "../tab/context";
import { LinkedFindings } from "../tab/linked-findings";
import type { Run } from "../tab/runs";
import { itemKey } from "../tab/tab";
import { Running } from "./running";
import { useAnswer, useRuns } from "./use-runs";

type Props = {
  item: string;
  hint: string;
  outputSchema?: Json;
  mimeType?: string;
  /** The tool's definition, which may name a view. */ tool?: JsonObject;
};

const AppPane = onDemand(async () => (await import("../apps/app-pane")).AppPane);

const VIEWS = ["Rendered", "Raw"] as const;
const MAX_CHOICES = 1000;

export function ResultPane({ item, hint, tool, ...known }: Props) {
  const runs = useRuns(item);
  const shownRun = useView((view) => view.shownRun);
  const run = runs.find(({ id }) => id === shownRun) ?? runs.at(-1);
  const [view, setView] = useState<(typeof VIEWS)[number]>("Rendered");
  const pane = useRef<HTMLElement>(null);
  const { kind } = useTab();
  const showsApps = useView(({ config }) => config.capabilities.apps) && kind !== "trace";
  const viewUri = showsApps && item.startsWith("tools:") && viewUriOf(tool);
  const narrow = useNarrow();
  // In one column the result is below the fold.
  const isRunning = run?.running;
  const seen = useRef(run);
  useEffect(() => {
    if (narrow && run && (seen.current?.id !== run.id || seen.current.running !== isRunning))
      pane.current?.scrollIntoView({ block: "nearest" });
    seen.current = run;
  }, [narrow, run, isRunning]);

  return (
    <section
      ref={pane}
      aria-label="Result"
      className={clsx("@container flex h-full flex-col", narrow && run && "min-h-64")}
    >
      <header className="flex min-h-10 shrink-0 flex-wrap items-center gap-x-2 gap-y-1 border-b py-1 pr-1.5 pl-3">
        <h2 className="font-semibold">Result</h2>
        {run && !run.running && <Verdict run={run} />}
        {run && (
          <div className="ml-auto flex items-center gap-1">
            {runs.length > 1 && <RunPicker runs={runs} shown={run} />}
            <Segmented label="View" options={VIEWS} value={view} onChange={setView} />
            <RunActions run={run} />
          </div>
        )}
      </header>
      <div className="flex min-h-0 flex-1 flex-col gap-3 overflow-y-auto p-3 *:shrink-0">
        {run && tool && viewUri && (
          <div hidden={view === "Raw"}>
            <Boundary key={run.id}>
              <AppPane tool={tool} uri={viewUri} run={run} />
            </Boundary>
          </div>
        )}
        <Boundary key={run?.id}>
          {!run ? (
            <Empty title="No result yet">{hint}</Empty>
          ) : run.running ? (
            <Running run={run} />
          ) : (
            <Restored exchange={run.last}>
              <Outcome run={run} raw={view === "Raw"} {...known} />
            </Restored>
          )}
        </Boundary>
      </div>
    </section>
  );
}

function Verdict({ run }: { run: Run }) {
  const { first, last, failure } = run;
  const answer = useAnswer(run);
  const frame = last?.response?.event;
  const facts = useMemo(
    () => [
      first && last?.end !== undefined && formatDuration(last.end - first.start),
      frame && formatBytes(frame.dropped ?? byteLength(frame.text)),
      answer?.result !== undefined && `≈ ${formatCount(estimateTokens(answer.result))} tokens`,
    ],
    [first, last, frame, answer],
  );
  const isToolError = at(answer?.result, "isError") === true;
  const badge =
    failure?.id === "client/cancelled" ? (
      <Badge>Cancelled</Badge>
    ) : failure ? (
      <Badge tone="bad">Failed</Badge>
    ) : answer?.error !== undefined || last?.outcome === "error" || isToolError ? (
      <Badge tone="bad">{isToolError ? "Tool error" : "Error"}</Badge>
    ) : (
      <Badge tone="ok">{frame ? "OK" : "Sent"}</Badge>
    );
  const summary = facts.filter(Boolean).join(" · ");
  return (
    <p role="status" className="flex min-w-0 flex-1 basis-28 items-center gap-2 text-xs text-muted tabular-nums">
      {badge}
      <span className="truncate" title={summary}>
        {summary}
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
      className="h-6! w-13 text-xs @2xl:w-auto"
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
      {last && <AddToScenario rows={[last]} />}
      {last && (
        <IconButton
          icon={ListTree}
          label="Show this exchange in the log"
          onClick={() => tab.view.setState({ row: last.index })}
        />
      )}
    </>
  );
}

function Outcome({
  run,
  raw,
  outputSchema,
  mimeType,
}: { run: Run; raw: boolean } & Pick<Props, "outputSchema" | "mimeType">) {
  const tab = useTab();
  const { first, last, failure } = run;
  const answer = useAnswer(run);
  const checked = useFindings(last, { first, outputSchema });
  const findings = failure && !checked.some(({ id }) => id === failure.id) ? [failure, ...checked] : checked;
  const frame = last?.response?.event;
  const httpBody = last?.http.at(-1)?.body;

  function openResource(uri: string) {
    tab.open("resources", uri);
    tab.run(itemKey("resources", uri), (options) => tab.session.call("resources/read", { uri }, options));
  }

  return (
    <>
      <LinkedFindings findings={findings} />
      {raw || !answer || !first ? (
        <FrameText frame={frame} fallback={httpBody} label="Raw response" />
      ) : answer.error !== undefined ? (
        <ErrorContent error={answer.error} />
      ) : (
        <ResultContent
          method={first.method}
          result={answer.result}
          requestedUri={asString(at(readMessage(first.request)?.params, "uri"))}
          listedMimeType={mimeType}
          onOpenResource={openResource}
        />
      )}
    </>
  );
}
