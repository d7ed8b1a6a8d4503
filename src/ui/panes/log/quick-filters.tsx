import clsx from "clsx";
import { formatCount } from "../../../core/base/format";
import { termsOf } from "../../../core/trace/filter";
import type { Counts } from "../../../core/trace/folds";

const KINDS = [
  ["error", "Errors"],
  ["call", "Calls"],
  ["notification", "Notifications"],
  ["output", "Output"],
  ["model", "Model"],
] as const;

type Props = { counts: Counts; query: string; onQuery: (query: string) => void };

/** Each puts its term into the filter, in place of the others'. */
export function QuickFilters({ counts, query, onQuery }: Props) {
  const terms = termsOf(query);
  const others = terms.filter((term) => !KINDS.some(([kind]) => term === `is:${kind}`));
  return (
    <div role="group" aria-label="Show only" className="flex shrink-0 text-xs">
      {KINDS.map(([kind, label]) => {
        const isOn = terms.includes(`is:${kind}`);
        if (kind === "model" && counts.model === 0 && !isOn) return null;
        return (
          <button
            key={kind}
            type="button"
            aria-pressed={isOn}
            onClick={() => onQuery([...others, ...(isOn ? [] : [`is:${kind}`])].join(" "))}
            className={clsx(
              "h-6 rounded-md px-1.5 whitespace-nowrap hover:bg-hover aria-pressed:bg-selected aria-pressed:text-accent",
              kind === "error" && counts.error > 0 ? "text-bad" : "text-muted",
              counts[kind] === 0 && !isOn && "@max-7xl:hidden",
              kind === "model" && !isOn && "@max-md:hidden",
            )}
          >
            {label} <span className="font-semibold tabular-nums">{formatCount(counts[kind])}</span>
          </button>
        );
      })}
    </div>
  );
}
