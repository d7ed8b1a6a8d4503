import clsx from "clsx";
import { ChevronLeft, ChevronRight, type LucideIcon } from "lucide-react";
import { Fragment, useEffect, useRef, useState, type KeyboardEvent, type ReactNode } from "react";

type Props<Id extends string> = {
  label: string;
  /** A rule is drawn between neighbours of different groups. */
  tabs: readonly { id: Id; label: ReactNode; count?: ReactNode; group?: string }[];
  value: Id;
  onChange: (id: Id) => void;
  className?: string;
};

export function Tabs<Id extends string>({ label, tabs, value, onChange, className }: Props<Id>) {
  const row = useRef<HTMLDivElement>(null);
  const [moreBefore, setMoreBefore] = useState(false);
  const [moreAfter, setMoreAfter] = useState(false);
  useEffect(() => {
    const element = row.current;
    if (!element) return undefined;
    const measure = () => {
      setMoreBefore(element.scrollLeft > 1);
      setMoreAfter(element.scrollWidth - element.clientWidth - element.scrollLeft > 1);
    };
    const observer = new ResizeObserver(measure);
    for (const part of [element, ...element.children]) observer.observe(part);
    element.addEventListener("scroll", measure);
    return () => {
      observer.disconnect();
      element.removeEventListener("scroll", measure);
    };
  }, [tabs.length]);
  const overflows = moreBefore || moreAfter;
  useEffect(() => {
    const tab = row.current?.querySelector<HTMLElement>("[aria-selected=true]");
    // Not scrollIntoView, which would also move a page that embeds Loupe.
    if (tab && overflows)
      row.current?.scrollTo({ left: tab.offsetLeft - (row.current.clientWidth - tab.offsetWidth) / 2 });
  }, [value, overflows]);
  const scroll = (way: number) =>
    row.current?.scrollBy({ left: way * row.current.clientWidth * 0.6, behavior: "smooth" });

  function onKeyDown(event: KeyboardEvent<HTMLDivElement>) {
    const current = tabs.findIndex(({ id }) => id === value);
    const wanted = { ArrowRight: current + 1, ArrowLeft: current - 1, Home: 0, End: -1 }[event.key];
    if (wanted === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    const index = (wanted + tabs.length) % tabs.length;
    event.currentTarget.querySelectorAll("button")[index]?.focus();
    onChange(tabs[index]?.id ?? value);
  }
  return (
    <div
      ref={row}
      role="tablist"
      aria-label={label}
      onKeyDown={onKeyDown}
      className={clsx("relative flex h-8 min-w-0 overflow-x-auto [scrollbar-width:none]", className)}
    >
      <More
        Icon={ChevronLeft}
        shown={moreBefore}
        className="-left-1.5 -mr-9 bg-linear-to-r"
        onClick={() => scroll(-1)}
      />
      {tabs.map((tab, index) => (
        <Fragment key={tab.id}>
          {index > 0 && tab.group !== tabs[index - 1]?.group && <span className="mx-1.5 my-2 border-l border-edge" />}
          <button
            type="button"
            role="tab"
            aria-selected={tab.id === value}
            tabIndex={tab.id === value ? 0 : -1}
            onClick={() => onChange(tab.id)}
            className="flex shrink-0 items-center gap-1.5 border-y-2 border-transparent px-2.5 font-medium text-muted -outline-offset-2 hover:text-ink aria-selected:border-b-accent aria-selected:text-ink"
          >
            {tab.label}
            {tab.count !== undefined && (
              <span className="text-xs font-normal text-muted tabular-nums">{tab.count}</span>
            )}
          </button>
        </Fragment>
      ))}
      <More
        Icon={ChevronRight}
        shown={moreAfter}
        className="-right-1.5 -ml-9 justify-end bg-linear-to-l"
        onClick={() => scroll(1)}
      />
    </div>
  );
}

type MoreProps = { Icon: LucideIcon; shown: boolean; className: string; onClick: () => void };

/** The sign that the row goes on. It is for pointers only: the arrow keys reach every tab. */
function More({ Icon, shown, className, onClick }: MoreProps) {
  const look = "sticky flex w-9 shrink-0 cursor-pointer items-center from-surface from-55% px-1.5 text-muted";
  return (
    <span aria-hidden onClick={onClick} className={clsx(look, !shown && "invisible", className)}>
      <Icon />
    </span>
  );
}
