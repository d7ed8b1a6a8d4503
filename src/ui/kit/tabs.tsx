import clsx from "clsx";
import type { KeyboardEvent, ReactNode } from "react";

type Props<Id extends string> = {
  label: string;
  tabs: readonly { id: Id; label: ReactNode; count?: ReactNode }[];
  value: Id;
  onChange: (id: Id) => void;
  className?: string;
};

export function Tabs<Id extends string>({ label, tabs, value, onChange, className }: Props<Id>) {
  function onKeyDown(event: KeyboardEvent<HTMLDivElement>) {
    const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (!step) return;
    const index = (tabs.findIndex(({ id }) => id === value) + step + tabs.length) % tabs.length;
    event.currentTarget.querySelectorAll("button")[index]?.focus();
    onChange(tabs[index]?.id ?? value);
  }
  return (
    <div
      role="tablist"
      aria-label={label}
      onKeyDown={onKeyDown}
      className={clsx("flex h-8 min-w-0 overflow-x-auto [scrollbar-width:none]", className)}
    >
      {tabs.map((tab) => (
        <button
          key={tab.id}
          type="button"
          role="tab"
          aria-selected={tab.id === value}
          tabIndex={tab.id === value ? 0 : -1}
          onClick={() => onChange(tab.id)}
          className="flex shrink-0 items-center gap-1.5 border-y-2 border-transparent px-2.5 font-medium text-muted -outline-offset-2 hover:text-ink aria-selected:border-b-accent aria-selected:text-ink"
        >
          {tab.label}
          {tab.count !== undefined && <span className="text-xs font-normal text-muted tabular-nums">{tab.count}</span>}
        </button>
      ))}
    </div>
  );
}
