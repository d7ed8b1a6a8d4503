import clsx from "clsx";
import { useEffect, useEffectEvent, useId, useMemo, useRef, useState } from "react";
import {
  arrowsOf,
  endsOf,
  labelOf,
  lanesOf,
  showsFailure,
  timeOf,
  type SequenceArrow,
} from "../../../core/trace/sequence";
import { indexAfterKey } from "../../kit/keys";
import { useRowWindow } from "../../kit/use-row-window";
import { useTab } from "../../state/tab/context";
import type { LogViewProps } from "./log-view";
import { SequenceActions } from "./sequence-actions";
import { clockTime } from "./time";

const STEP_HEIGHT = 30;
/** From the first lane to the last, with room for the times before and the buttons after. */
const SPAN = "relative mx-9 @xl:ml-[18ch] @4xl:mr-110";

const percent = (share: number) => `${share * 100}%`;

export function SequenceView({ rows, count, selected, onSelect }: LogViewProps) {
  const id = useId();
  const { trace } = useTab().session;
  const scroller = useRef<HTMLDivElement>(null);
  const events = trace.events.length;
  // oxlint-disable-next-line react-hooks/exhaustive-deps -- rows grow and are answered in place
  const steps = useMemo(() => arrowsOf(rows), [rows, count, events]);
  const lanes = useMemo(() => lanesOf(steps), [steps]);
  const placeOf = (lane: string) => lanes.indexOf(lane) / (lanes.length - 1);
  const [cursor, setCursor] = useState(-1);
  const active = !selected
    ? -1
    : steps[cursor]?.exchange === selected
      ? cursor
      : steps.findIndex(({ exchange }) => exchange === selected);
  const { drawn, totalHeight, scrollToRow } = useRowWindow(scroller, { count: steps.length, rowHeight: STEP_HEIGHT });
  const reveal = useEffectEvent(scrollToRow);
  useEffect(() => {
    if (active >= 0) reveal(active);
  }, [active]);

  function choose(index: number | undefined) {
    const step = steps[index ?? -1];
    if (index === undefined || !step) return;
    setCursor(index);
    onSelect(step.exchange);
  }

  return (
    <>
      <div className="grid shrink-0 overflow-y-hidden border-b text-xs [scrollbar-gutter:stable]">
        <div className="z-10 justify-self-end @4xl:[grid-area:1/1]">
          <SequenceActions steps={steps} />
        </div>
        <div className={clsx(SPAN, "h-7 self-end @4xl:[grid-area:1/1]")}>
          {lanes.map((lane) => (
            <span
              key={lane}
              style={{ left: percent(placeOf(lane)) }}
              className="absolute top-1 -translate-x-1/2 rounded bg-ink px-2.5 py-px font-semibold text-surface"
            >
              {lane}
            </span>
          ))}
        </div>
      </div>
      <div
        ref={scroller}
        data-rows
        role="listbox"
        aria-label="Sequence diagram"
        aria-activedescendant={drawn.some(({ index }) => index === active) ? `${id}-${active}` : undefined}
        tabIndex={0}
        onKeyDown={(event) => choose(indexAfterKey(event, active, steps.length))}
        className="min-h-0 flex-1 overflow-y-scroll text-xs"
      >
        <div role="none" className={clsx(SPAN, "min-h-full")} style={{ height: totalHeight + 8 }}>
          {lanes.map((lane) => (
            <div
              key={lane}
              style={{ left: percent(placeOf(lane)) }}
              className="absolute inset-y-0 z-10 -ml-px w-0.5 bg-edge"
            />
          ))}
          {drawn.map(({ index, top }) => {
            const step = steps[index];
            if (!step) return null;
            const { exchange } = step;
            const time = timeOf(step);
            return (
              <div
                key={index}
                id={`${id}-${index}`}
                role="option"
                aria-selected={exchange === selected}
                onClick={() => choose(index)}
                style={{ top, height: STEP_HEIGHT }}
                className="absolute inset-x-0 cursor-pointer text-center hover:bg-hover aria-selected:bg-selected"
              >
                <span className="absolute right-full bottom-0 hidden pr-4 text-muted tabular-nums @xl:block">
                  {time !== undefined && clockTime(trace, time)}
                </span>
                <Arrow step={step} placeOf={placeOf} />
              </div>
            );
          })}
        </div>
      </div>
    </>
  );
}

function Arrow({ step, placeOf }: { step: SequenceArrow; placeOf: (lane: string) => number }) {
  const ends = endsOf(step);
  const label = labelOf(step);
  const failed = showsFailure(step);
  if (!ends)
    return (
      <span
        className={clsx(
          "relative z-10 mx-auto mt-1.5 block w-fit max-w-[90%] truncate rounded bg-hover px-2",
          failed && "text-bad",
        )}
      >
        {label}
      </span>
    );
  const from = placeOf(ends.from);
  const to = placeOf(ends.to);
  return (
    <span
      style={{ left: percent(Math.min(from, to)), width: percent(Math.abs(to - from)) }}
      className={clsx(
        "absolute bottom-1 border-b-2 border-current px-4",
        failed ? "text-bad" : step.dir === "out" && "text-accent",
        step.isAnswer && "border-dashed",
      )}
    >
      <span title={label} className={clsx("block truncate font-mono", !failed && "text-ink")}>
        {label}
      </span>
      <svg
        role="img"
        aria-label={`${ends.from} to ${ends.to}`}
        viewBox="0 0 12 12"
        className={clsx("absolute -bottom-[7px] size-3 fill-current", to > from ? "-right-px" : "-left-px rotate-180")}
      >
        <path d="M0 0 12 6 0 12z" />
      </svg>
    </span>
  );
}
