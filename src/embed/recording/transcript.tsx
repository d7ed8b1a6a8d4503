import { useCallback, useEffect, useMemo, useState } from "react";
import { toFailure, type Finding } from "../../core/base/finding";
import { formatCount, plural } from "../../core/base/format";
import { Button } from "../../ui/kit/button";
import { Waiting } from "../../ui/kit/empty";
import { Findings } from "../../ui/kit/findings";
import { Checkbox } from "../../ui/kit/inputs";
import { usePaged } from "../../ui/kit/paged";
import { useAsync } from "../../ui/kit/use-async";
import { selectSteps, type Selection } from "./select";
import { StepView } from "./step-view";
import { stepsOf, type Step } from "./steps";
import { openTrace } from "./open";

/** Up to this many messages start open. More start as an outline. */
const MAX_OPEN = 4;

type Props = Selection & {
  trace: string | Blob;
  onError: (finding: Finding) => void;
};

/** `view="log"`: a recorded exchange to read, from top to bottom. */
export function Transcript({ trace, onError, messages, filter, tool, prompt, resource }: Props) {
  const loaded = useAsync(
    useCallback(
      (signal) =>
        openTrace(trace, signal)
          .then((opened) => ({
            all: stepsOf(opened.trace.log.exchanges),
            warnings: opened.findings.filter(({ severity }) => severity !== "info"),
          }))
          .catch((error: unknown) => toFailure(error).finding),
      [trace],
    ),
  );
  const outcome = useMemo(() => {
    if (!loaded || "id" in loaded) return loaded;
    try {
      return { ...loaded, steps: selectSteps(loaded.all, { messages, filter, tool, prompt, resource }) };
    } catch (error) {
      return toFailure(error).finding;
    }
  }, [loaded, messages, filter, tool, prompt, resource]);
  useEffect(() => {
    if (outcome && "id" in outcome) onError(outcome);
  }, [outcome, onError]);

  if (!outcome) return <Waiting>Opening the recording…</Waiting>;
  if ("id" in outcome) return <Findings findings={[outcome]} className="p-3" />;
  return <Steps key={outcome.steps.map(({ number }) => number).join()} {...outcome} />;
}

function Steps({ steps, all, warnings }: { steps: Step[]; all: Step[]; warnings: Finding[] }) {
  const [open, setOpen] = useState(new Set(steps.length <= MAX_OPEN ? steps : []));
  const [withHeaders, setWithHeaders] = useState(false);
  const { shown, more } = usePaged(steps, 20);

  function toggle(step: Step) {
    const next = new Set(open);
    if (!next.delete(step)) next.add(step);
    setOpen(next);
  }
  function showHeaders(wanted: boolean) {
    setWithHeaders(wanted);
    // Or nothing would seem to happen.
    if (wanted && open.size === 0) setOpen(new Set(steps));
  }

  return (
    <section aria-label="Log" className="flex max-h-(--loupe-height) flex-col">
      <div className="flex min-h-10 shrink-0 flex-wrap items-center gap-x-2 border-b bg-panel py-1 pr-1.5 pl-3 text-xs">
        <p className="mr-auto text-muted">
          {steps.length < all.length && `${formatCount(steps.length)} of `}
          {plural(all.length, "recorded message")}
        </p>
        {steps.some(({ head }) => head) && (
          <Checkbox checked={withHeaders} onChange={({ target }) => showHeaders(target.checked)}>
            HTTP headers
          </Checkbox>
        )}
        <Button look="quiet" small onClick={() => setOpen(new Set(open.size > 0 ? [] : steps))}>
          {open.size > 0 ? "Collapse all" : "Expand all"}
        </Button>
      </div>
      <div className="min-h-0 overflow-y-auto">
        <Findings findings={warnings} className="border-b p-3" />
        <ol aria-label="Messages" className="divide-y">
          {shown.map((step) => (
            <StepView
              key={step.number}
              step={step}
              open={open.has(step)}
              withHeaders={withHeaders}
              onToggle={() => toggle(step)}
            />
          ))}
        </ol>
        {more && <div className="border-t p-2">{more}</div>}
      </div>
    </section>
  );
}
