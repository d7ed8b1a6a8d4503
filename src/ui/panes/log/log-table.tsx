import { ArrowDownToLine } from "lucide-react";
import { useEffect, useEffectEvent, useId, useLayoutEffect, useRef, useState, type KeyboardEvent } from "react";
import type { Fold } from "../../../core/trace/folds";
import { Button } from "../../kit/button";
import { indexAfterKey } from "../../kit/keys";
import { useRowWindow } from "../../kit/use-row-window";
import { useLayout } from "../../kit/layout";
import { useTab } from "../../state/tab/context";
import { LogHeader, ROW_HEIGHT } from "./log-columns";
import { LogRow } from "./log-row";
import { logStateOf } from "./log-state";
import type { LogViewProps } from "./log-view";

export function LogTable({ rows, count, folds, selected, onSelect }: LogViewProps) {
  const id = useId();
  const tab = useTab();
  const { trace } = tab.session;
  const widths = useLayout(({ columns }) => columns);
  const scroller = useRef<HTMLDivElement>(null);
  const lastTop = useRef(0);
  const [following, setFollowing] = useState(true);
  const view = useRowWindow(scroller, { count, rowHeight: ROW_HEIGHT, header: ROW_HEIGHT });
  const { height, drawn } = view;

  const scrollToEnd = useEffectEvent(() => view.scrollToRow(count - 1));
  useLayoutEffect(() => {
    if (following) scrollToEnd();
  }, [following, count, height]);

  const position = selected ? rows.indexOf(selected) : -1;
  const reveal = useEffectEvent(() => {
    if (position < 0 || !height) return;
    // Or the next row to come, or a change of height, would take the selected one out of view.
    if (position < count - 1 && position <= view.first) setFollowing(false);
    view.scrollToRow(position);
  });
  // oxlint-disable-next-line react/set-state-in-effect -- the selection also changes from outside the table
  useEffect(() => reveal(), [selected, folds, height]);

  function setOpen(fold: Fold, open: boolean) {
    folds?.setOpen(fold, open);
    // The rows that it shows must not push it out of view.
    if (open) setFollowing(false);
    else if (selected && folds?.around(selected) === fold) onSelect(fold.head);
    logStateOf(tab).setState(({ toggles }) => ({ toggles: toggles + 1 }));
  }

  /** Rows that arrive move the bottom away too, so only scrolling up stops the following. */
  function onScroll({ scrollTop, scrollHeight, clientHeight }: HTMLElement) {
    if (scrollHeight - scrollTop - clientHeight < ROW_HEIGHT / 2) setFollowing(true);
    else if (scrollTop < lastTop.current) setFollowing(false);
    lastTop.current = scrollTop;
  }

  function onKeyDown(event: KeyboardEvent) {
    const fold = selected && (folds?.under(selected) ?? folds?.around(selected));
    const opens = { ArrowRight: true, ArrowLeft: false }[event.key];
    if (fold && opens !== undefined && !event.altKey && !event.metaKey) {
      event.preventDefault();
      return setOpen(fold, opens);
    }
    const next = rows[indexAfterKey(event, position < 0 && event.key === "ArrowUp" ? count : position, count) ?? -1];
    if (next) onSelect(next);
  }

  // The waterfall spans the rows on screen, so it keeps its detail however long the trace is.
  const onScreen = rows.slice(view.first, view.last + 1);
  const from = Math.min(...onScreen.map(({ start }) => start));
  const to = Math.max(from + 1, ...onScreen.map(({ start, end }) => end ?? start));

  return (
    <div className="relative min-h-0 flex-1">
      <div
        ref={scroller}
        data-rows
        role="grid"
        aria-label="Exchanges"
        aria-rowcount={count + 1}
        aria-activedescendant={drawn.some(({ index }) => index === position) ? `${id}-${position}` : undefined}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onScroll={({ currentTarget }) => onScroll(currentTarget)}
        className="h-full overflow-y-auto text-xs [overflow-anchor:none]"
      >
        <div role="rowgroup" className="relative overflow-y-clip" style={{ height: view.totalHeight }}>
          <LogHeader />
          {drawn.map(({ index, top }, slot) => {
            const exchange = rows[index];
            return (
              exchange && (
                <LogRow
                  // By place, so that a jump reuses the elements on screen.
                  key={slot}
                  id={`${id}-${index}`}
                  trace={trace}
                  exchange={exchange}
                  folds={folds}
                  widths={widths}
                  onOpen={setOpen}
                  position={index}
                  top={top}
                  span={[from, to]}
                  selected={index === position}
                  onSelect={() => onSelect(exchange)}
                />
              )
            );
          })}
        </div>
      </div>
      {!following && view.last < count - 1 && (
        <Button
          small
          icon={ArrowDownToLine}
          className="absolute right-4 bottom-2 shadow-md"
          onClick={() => setFollowing(true)}
        >
          Latest
        </Button>
      )}
    </div>
  );
}
