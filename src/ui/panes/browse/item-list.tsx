import clsx from "clsx";
import { TriangleAlert } from "lucide-react";
import { useEffect, useEffectEvent, useId, useRef, type KeyboardEvent } from "react";
import { viewUriOf } from "../../../core/client/extensions/apps/tool";
import { descriptionOf, type ListKind } from "../../../core/client/protocol/lists";
import { clip } from "../../../core/base/format";
import { asString, type JsonObject } from "../../../core/json/value";
import { Badge } from "../../kit/badge";
import { indexAfterKey } from "../../kit/keys";
import { useRowWindow } from "../../kit/use-row-window";
import { Slot } from "../../state/tab/slot";
import { cautionOf, labelOf, titleOf } from "./items";

type Props = {
  kind: ListKind;
  /** For items that only look like those of that kind. */
  label?: string;
  items: JsonObject[];
  selected?: JsonObject;
  onSelect: (item: JsonObject) => void;
  /** One line for each item instead of two. */
  compact: boolean;
};

export function ItemList({ kind, label = kind, items, selected, onSelect, compact }: Props) {
  const height = compact ? 28 : 46;
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const index = selected ? items.indexOf(selected) : -1;
  const { drawn, totalHeight, scrollToRow } = useRowWindow(scroller, { count: items.length, rowHeight: height });
  const reveal = useEffectEvent(scrollToRow);
  useEffect(() => {
    if (index >= 0) reveal(index);
  }, [index]);

  function onKeyDown(event: KeyboardEvent) {
    const next = items[indexAfterKey(event, index, items.length) ?? -1];
    if (next) onSelect(next);
  }

  return (
    <div
      ref={scroller}
      role="listbox"
      aria-label={label}
      aria-activedescendant={drawn.some((row) => row.index === index) ? `${id}-${index}` : undefined}
      tabIndex={0}
      onKeyDown={onKeyDown}
      className="min-h-0 flex-1 overflow-y-auto"
    >
      <div role="none" className="relative" style={{ height: totalHeight }}>
        {drawn.map((row) => {
          const item = items[row.index] ?? {};
          return (
            <div
              key={row.index}
              id={`${id}-${row.index}`}
              role="option"
              aria-selected={row.index === index}
              aria-posinset={row.index + 1}
              aria-setsize={items.length}
              onClick={() => onSelect(item)}
              style={{ top: row.top, height }}
              className={clsx(
                "absolute inset-x-0 flex cursor-pointer border-l-2 border-transparent px-2.5 text-xs hover:bg-hover aria-selected:border-accent aria-selected:bg-selected",
                compact ? "items-center gap-2" : "flex-col justify-center",
              )}
            >
              <div className="flex max-w-full shrink-0 items-center gap-1.5">
                <Slot slot="Icon" owner={item} place="row" />
                <span className="truncate font-mono font-semibold">{clip(labelOf(kind, item), 200)}</span>
                {viewUriOf(item) && (
                  <Badge tone="accent" title="Has an interactive view">
                    App
                  </Badge>
                )}
                {cautionOf(item) && <TriangleAlert role="img" aria-label="destructive" className="text-warn" />}
              </div>
              <div className="truncate text-muted">
                {clip(descriptionOf(item) ?? titleOf(item) ?? asString(item.name) ?? "", 200)}
              </div>
            </div>
          );
        })}
      </div>
    </div>
  );
}
