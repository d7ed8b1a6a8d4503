import { X } from "lucide-react";
import { useEffect } from "react";
import { useStore } from "zustand";
import { createStore } from "zustand/vanilla";
import { Button, IconButton } from "../../kit/button";
import { useNarrow } from "../../kit/measured";
import { openDemo } from "../../state/app/app-state";
import { records } from "../../state/storage/records";
import { useQuestionCount, useTab } from "../../state/tab/context";
import { perTab } from "../../state/tab/per-tab";
import { ManualLink } from "../../views/manual/manual-link";
import { STEPS, type TourStep } from "./steps";

const CLOSED_KEY = "tour-closed";

const closed = createStore(() => records.read(CLOSED_KEY) === true);
closed.subscribe((isClosed) => records.write(CLOSED_KEY, isClosed));

/** The steps that are neither done nor skipped. They may be done in any order. */
const stepsLeftOf = perTab(() => createStore(() => STEPS));

export function restartTour(): void {
  closed.setState(false);
  openDemo();
}

export const Tour = () => !useStore(closed) && <TourBar />;

function useStepsLeft(): [TourStep[], skip: () => void] {
  const tab = useTab();
  const store = stepsLeftOf(tab);
  useEffect(() => {
    function dropDone() {
      const left = store.getState().filter(({ isDone }) => !isDone(tab));
      if (left.length < store.getState().length) store.setState(left, true);
    }
    dropDone();
    const stops = [tab.view.subscribe(dropDone), tab.session.trace.subscribe(dropDone)];
    return () => stops.forEach((stop) => stop());
  }, [tab, store]);
  return [useStore(store), () => store.setState((left) => left.slice(1), true)];
}

function TourBar() {
  const tab = useTab();
  const [[step], skip] = useStepsLeft();
  const isAsked = useQuestionCount(tab) > 0;
  // A phone has no room for both.
  if (useNarrow() && isAsked) return null;
  return (
    <aside aria-label="Tour" className="flex shrink-0 items-start gap-2 border-b bg-selected py-1.5 pr-1.5 pl-3">
      <div className="flex min-w-0 flex-1 flex-wrap items-center gap-x-3 gap-y-1">
        <p aria-live="polite" className="py-0.5">
          <span className="mr-2.5 text-xs font-medium text-accent tabular-nums">
            {step ? `Tour ${STEPS.indexOf(step) + 1} of ${STEPS.length}` : "Tour finished"}
          </span>{" "}
          <strong className="font-semibold">{step?.title ?? "Now try your own server."}</strong>{" "}
          {step?.text ?? "Type its URL in the box above."}
        </p>
        {step ? (
          <div className="flex gap-1">
            {step.show && (
              <Button small onClick={() => step.show?.(tab)}>
                Take me there
              </Button>
            )}
            <Button small look="quiet" onClick={skip}>
              Skip
            </Button>
          </div>
        ) : (
          <ManualLink to="start">Getting started</ManualLink>
        )}
      </div>
      <IconButton icon={X} label="End the tour" onClick={() => closed.setState(true)} />
    </aside>
  );
}
