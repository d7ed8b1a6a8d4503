import { Play, Square } from "lucide-react";
import { useState } from "react";
import { useStore } from "zustand";
import { clip, formatCount, plural } from "../../../core/base/format";
import { DEFAULT_RUNS, type EvalFile } from "../../../core/features/evals/model";
import type { EvalPlan } from "../../../core/features/evals/plan";
import { describePlan } from "../../../core/features/evals/report";
import type { EvalResults } from "../../../core/features/evals/results";
import type { Problem } from "../../../core/features/scenario/model";
import { at, isObject, type Json } from "../../../core/json/value";
import { Button } from "../../kit/button";
import { Dialog, DialogFooter } from "../../kit/dialog";
import { Empty } from "../../kit/empty";
import { Findings } from "../../kit/findings";
import { ModelButton } from "../../panes/model/model-button";
import { originOf } from "../../state/model/keys";
import { isChosen, modelChoice } from "../../state/model/settings";
import { useSession, useTab } from "../../state/tab/context";
import { stopOf } from "../../state/tab/job";
import { setAt } from "./draft";
import { Field } from "./fields";
import { Results } from "./results";
import { runOf, startEval } from "./runs";
import { Sources } from "./sources";

const ENDINGS: Record<EvalResults["status"], string> = {
  running: "Running",
  done: "Done",
  stopped: "Stopped",
  "token-limit": "Stopped",
  failed: "Ended early",
};

const describeProgress = ({ status, done, total, tokens }: EvalResults) =>
  `${ENDINGS[status]}: ${formatCount(done)} of ${plural(total, "run")}, ${plural(tokens, "token")}`;

type Props = { text: string; root: Json | undefined; file?: EvalFile; plan?: EvalPlan; problems: Problem[] };

export function RunPane({ text, root, file, plan, problems }: Props) {
  const tab = useTab();
  const job = useStore(runOf(tab).state);
  const choice = useStore(modelChoice);
  const isConnected = useSession((state) => state.client !== undefined);
  const [isAsking, setAsking] = useState(false);
  const stop = stopOf(job);
  const results = job?.result ?? job?.progress.results;
  const failure = job?.failure ?? results?.failure;
  const hasModel = isChosen(choice);
  const ready = hasModel && isConnected ? plan : undefined;

  function start() {
    setAsking(false);
    if (ready) startEval(tab, ready, text);
  }
  function nextStep() {
    if (!isConnected) return "To run it, connect or go to a connected tab.";
    if (problems.length > 0) return `Fix ${plural(problems.length, "problem")} to run it.`;
    if (!plan) return file ? "The server has not listed its tools." : "Add a case to run it.";
    return describePlan(plan) + (hasModel ? `, to ${originOf(choice.url)}` : "");
  }

  return (
    <section aria-label="Eval results" className="@container flex h-full flex-col">
      <header className="flex min-h-10 shrink-0 flex-wrap items-center gap-x-2 gap-y-1 border-b px-3 py-1">
        <Button
          look={stop || !hasModel ? "plain" : "primary"}
          icon={stop ? Square : Play}
          disabled={!stop && !ready}
          data-command={stop ? "Stop the eval" : "Run the eval"}
          onClick={stop ?? (ready?.liveTools.length ? () => setAsking(true) : start)}
        >
          {stop ? "Stop" : "Run"}
        </Button>
        {stop ? (
          <progress aria-label="Runs" className="h-2 min-w-0 flex-1" value={results?.done ?? 0} max={results?.total} />
        ) : (
          <p className="min-w-0 flex-1 basis-56 text-xs wrap-anywhere text-muted tabular-nums">{nextStep()}</p>
        )}
        <ModelButton look={hasModel ? "chip" : "primary"} />
      </header>
      <div
        tabIndex={0}
        className={`min-h-0 flex-1 overflow-y-auto -outline-offset-2 ${results ? "" : "flex flex-col"}`}
      >
        {isObject(root) && (
          <div className="grid grid-cols-[6rem_1fr] gap-2 border-b px-3 pt-1.5 pb-2">
            <Field
              label="Runs of each"
              kind="number"
              placeholder={String(DEFAULT_RUNS)}
              value={at(root, "runs")}
              onChange={(runs) => setAt(["runs"], runs)}
            />
            <Field
              label="Models to compare"
              kind="names"
              placeholder={`${hasModel ? `Only ${clip(choice.name, 40)}. ` : ""}Names, with commas between.`}
              value={at(root, "models")}
              onChange={(names) => setAt(["models"], names)}
            />
          </div>
        )}
        {file && <Sources file={file} />}
        {problems.map(({ line, message }, index) => (
          <p key={index} className="border-b bg-bad-soft px-3 py-1.5 wrap-anywhere">
            <span className="font-medium">Line {line}:</span> {message}
          </p>
        ))}
        {failure && <Findings findings={[failure]} className="p-2" actions={() => <ModelButton look="link" />} />}
        <p role="status" aria-label="Eval" className="sr-only">
          {results && ENDINGS[results.status]}
        </p>
        {results ? (
          <Results results={results} summary={describeProgress(results)} isOld={job?.progress.text !== text} />
        ) : (
          <div className="my-auto">
            <Empty title={stop ? "Waiting for the first answer" : "No results yet"}>
              {!stop && "Each case runs many times, on the server as it is and under each variant."}
            </Empty>
          </div>
        )}
      </div>
      {isAsking && ready && (
        <Dialog title="This run calls live tools" onClose={() => setAsking(false)}>
          <div tabIndex={0} className="flex flex-col gap-2 overflow-y-auto p-4 wrap-anywhere">
            <p>The model may call these tools on {ready.setup.server.name} many times, and you will not be asked:</p>
            <p className="font-mono text-xs">{ready.liveTools.join(", ")}</p>
            <p className="text-muted">
              You allowed them, or the server says that they are read-only. Their results go to {originOf(choice.url)}.
            </p>
          </div>
          <DialogFooter>
            <Button data-autofocus onClick={() => setAsking(false)}>
              Cancel
            </Button>
            <Button look="primary" onClick={start}>
              Run with live tools
            </Button>
          </DialogFooter>
        </Dialog>
      )}
    </section>
  );
}
