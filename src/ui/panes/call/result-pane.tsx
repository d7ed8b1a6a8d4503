import clsx from "clsx";
import { useEffect, useRef, useState } from "react";
import { asString, at, type Json, type JsonObject } from "../../../core/json/value";
import { readMessage } from "../../../core/trace/messages";
import { ErrorContent } from "../../views/content/rare-parts";
import { ResultContent } from "../../views/content/result-content";
import { Boundary } from "../../kit/boundary";
import { Empty } from "../../kit/empty";
import { useNarrow } from "../../kit/measured";
import { FrameText } from "../log/frame-text";
import { Restored } from "../log/restored";
import { useFindings } from "../log/use-findings";
import { useTab, useView } from "../../state/tab/context";
import { LinkedFindings } from "../../views/findings/linked-findings";
import type { Run } from "../../state/tab/runs";
import { itemKey } from "../../state/tab/tab";
import { ResultHeader, type ResultView } from "./result-header";
import { Running } from "./running";
import { useAnswer, useRuns } from "./use-runs";
import { Slot } from "../../state/tab/slot";

type Props = {
  item: string;
  hint: string;
  outputSchema?: Json;
  mimeType?: string;
  /** The tool's definition, which may name a view. */
  tool?: JsonObject;
};

export function ResultPane({ item, hint, tool, ...known }: Props) {
  const runs = useRuns(item);
  const shownRun = useView((view) => view.shownRun);
  const run = runs.find(({ id }) => id === shownRun) ?? runs.at(-1);
  const [view, setView] = useState<ResultView>("Rendered");
  const pane = useRef<HTMLElement>(null);
  const narrow = useNarrow();
  // In one column the result is below the fold.
  const isRunning = run?.running;
  // A trace that opens on one of its calls shows that result too.
  const seen = useRef(useTab().kind === "trace" && run?.id === shownRun ? undefined : run);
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
      <ResultHeader runs={runs} run={run} view={view} onView={setView} />
      <div className="flex min-h-0 flex-1 flex-col gap-3 overflow-y-auto p-3 *:shrink-0">
        {run && tool && item.startsWith("tools:") && (
          <Boundary key={`view ${run.id}`}>
            <Slot slot="ResultView" tool={tool} run={run} isRaw={view === "Raw"} />
          </Boundary>
        )}
        <Boundary key={run?.id}>
          {!run ? (
            <Empty title="No result yet">{hint}</Empty>
          ) : run.running ? (
            <Running run={run} />
          ) : (
            <Restored exchange={run.last}>
              <Slot slot="ResultDetail" run={run} />
              <Outcome run={run} raw={view === "Raw"} {...known} />
            </Restored>
          )}
        </Boundary>
      </div>
    </section>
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
