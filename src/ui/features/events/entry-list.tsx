import { useVirtualizer } from "@tanstack/react-virtual";
import { ArrowUp } from "lucide-react";
import { memo, useId, useRef, useState, type KeyboardEvent } from "react";
import { clip, formatCount } from "../../../core/base/format";
import { itemOf, type Entry, type Feed } from "../../../core/client/extensions/events/feeds";
import { describeError } from "../../../core/client/protocol/failures";
import { printJson } from "../../../core/json/print";
import { asString, at } from "../../../core/json/value";
import { Badge, type Tone } from "../../kit/badge";
import { Button } from "../../kit/button";
import { indexAfterKey } from "../../kit/keys";
import { clockTime } from "../../panes/log/time";
import { useTab } from "../../state/tab/context";

const HEIGHT = 26;

const BADGES: Record<Entry["kind"], [Tone, string] | undefined> = {
  event: undefined,
  repeat: ["neutral", "repeat"],
  start: ["accent", "subscribed"],
  gap: ["warn", "gap"],
  error: ["warn", "error"],
  terminated: ["bad", "ended"],
};

function summaryOf(entry: Entry): string {
  const item = itemOf(entry);
  if (item === undefined) return "The text is no longer in memory. The log may still have it.";
  if (entry.kind === "gap") return "The server may have skipped events here (truncated).";
  if (entry.kind === "error" || entry.kind === "terminated") return describeError(at(item, "error") ?? null);
  if (entry.kind !== "start") return printJson(at(item, "data") ?? item);
  const cursor = asString(at(item, "cursor"));
  return `By ${entry.row.method === "events/poll" ? "polling" : "stream"}, from ${cursor ?? "now"}`;
}

const Line = memo(function Line({ entry }: { entry: Entry }) {
  const { trace } = useTab().session;
  const [tone, word] = BADGES[entry.kind] ?? [];
  const isEvent = entry.kind === "event" || entry.kind === "repeat";
  return (
    <>
      <span className="shrink-0 text-muted tabular-nums">{clockTime(trace, entry.message.event.t).slice(0, 8)}</span>
      {word && <Badge tone={tone}>{word}</Badge>}
      <span className={isEvent ? "truncate font-mono" : "truncate text-muted"}>{clip(summaryOf(entry), 300)}</span>
    </>
  );
});

type Props = { feed: Feed; selected: Entry | undefined; onSelect: (entry: Entry) => void };

/** Newest first. It holds still while the reader has scrolled down. */
export function EntryList({ feed, selected, onSelect }: Props) {
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const [held, setHeld] = useState<Entry[]>();
  const entries = held ?? feed.entries;
  const count = entries.length;
  const newest = entries.at(-1)?.number ?? -1;
  const waiting = feed.total - 1 - newest;
  const rows = useVirtualizer({
    count,
    getScrollElement: () => scroller.current,
    estimateSize: () => HEIGHT,
    overscan: 5,
  });
  const entryAt = (index: number) => entries[count - 1 - index];
  const active = selected ? newest - selected.number : -1;

  function onKeyDown(event: KeyboardEvent) {
    const index = indexAfterKey(event, active, count) ?? -1;
    const next = index >= 0 && entryAt(index);
    if (!next) return;
    onSelect(next);
    rows.scrollToIndex(index);
  }

  const shown = rows.getVirtualItems();
  return (
    <div className="relative flex min-h-20 flex-1 flex-col">
      {waiting > 0 && (
        <Button
          small
          icon={ArrowUp}
          className="absolute top-1 right-5 z-10"
          onClick={() => scroller.current?.scrollTo({ top: 0 })}
        >
          {formatCount(waiting)} new
        </Button>
      )}
      <div
        ref={scroller}
        role="listbox"
        aria-label="Events, newest first"
        aria-activedescendant={shown.some(({ index }) => index === active) ? `${id}-${active}` : undefined}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onScroll={({ currentTarget }) =>
          setHeld(currentTarget.scrollTop > 0 ? (held ?? entries.slice(0, count)) : undefined)
        }
        className="absolute inset-0 overflow-y-auto [overflow-anchor:none]"
      >
        <div role="none" className="relative" style={{ height: rows.getTotalSize() }}>
          {shown.map(({ index, start }) => {
            const entry = entryAt(index);
            return (
              entry && (
                <div
                  key={entry.number}
                  id={`${id}-${index}`}
                  role="option"
                  aria-selected={entry === selected}
                  aria-posinset={index + 1}
                  aria-setsize={count}
                  onClick={() => onSelect(entry)}
                  style={{ top: start, height: HEIGHT }}
                  className="absolute inset-x-0 flex cursor-pointer items-center gap-2 px-3 text-xs hover:bg-hover aria-selected:bg-selected"
                >
                  <Line entry={entry} />
                </div>
              )
            );
          })}
        </div>
      </div>
      {feed.total > feed.entries.length && (
        <p className="absolute inset-x-0 bottom-0 border-t bg-panel px-3 text-xs text-muted">
          Older events are only in the log.
        </p>
      )}
    </div>
  );
}
