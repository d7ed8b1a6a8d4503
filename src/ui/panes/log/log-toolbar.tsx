import clsx from "clsx";
import { Ban, ChevronDown, ChevronUp, Download, ListCollapse, Undo2 } from "lucide-react";
import { useState, type ReactNode, type Ref } from "react";
import { useStore } from "zustand";
import { formatCount, plural } from "../../../core/base/format";
import type { Exchange } from "../../../core/trace/exchange";
import { Folds, nextError } from "../../../core/trace/folds";
import { IconButton, TextButton } from "../../kit/button";
import { Findings } from "../../kit/findings";
import { Input } from "../../kit/inputs";
import { useLayout, useLayoutStore } from "../../kit/layout";
import { onDemand } from "../../kit/on-demand";
import { Segmented } from "../../kit/segmented";
import { useTab, useView } from "../../state/tab/context";
import { LogLevel } from "./log-level";
import { leaveSize, LOG_VIEWS, logStateOf, type LogState } from "./log-state";
import { QuickFilters } from "./quick-filters";
import { Slot } from "../../state/tab/slot";

const ExportDialog = onDemand(async () => (await import("./export-dialog")).ExportDialog);

type Props = {
  rows: Exchange[];
  searching: boolean;
  /** What is wrong with the filter. */
  problem?: string;
  filterBox: Ref<HTMLInputElement>;
  controls?: ReactNode;
};

export function LogToolbar({ rows, searching, problem, filterBox, controls }: Props) {
  const tab = useTab();
  const { trace } = tab.session;
  const { exchanges } = trace.log;
  const state = logStateOf(tab);
  const { view, query, folds, size } = useStore(state);
  const layout = useLayoutStore();
  const folding = useLayout((all) => all.folding);
  const unrecorded = useView((all) => all.unrecorded);
  const [exporting, setExporting] = useState(false);
  const total = exchanges.length - folds.from;

  function show(change: Partial<LogState>) {
    state.setState(change);
    leaveSize(tab, "folded");
  }
  function stepToError(way: 1 | -1) {
    const current = exchanges[tab.view.getState().row ?? -1];
    const listed = nextError(rows, current, way);
    if (!listed) show({ query: "" });
    tab.view.setState({ row: (listed ?? nextError(exchanges.slice(folds.from), current, way))?.index });
  }
  const errorStep = (label: string, way: 1 | -1) => ({
    label,
    "data-command": label,
    disabled: folds.counts.error === 0,
    onClick: () => stepToError(way),
  });

  return (
    <>
      <div className="flex min-h-9 shrink-0 flex-wrap items-center gap-x-0.5 border-b bg-panel py-0.5 pr-1.5 pl-3">
        <h2 className="mr-1.5 font-semibold">Log</h2>
        <div className={clsx("mr-auto flex h-7 items-center", size === "folded" && "@max-md:*:hidden")}>
          <Segmented label="View of the log" options={LOG_VIEWS} value={view} onChange={(to) => show({ view: to })} />
        </div>
        <div
          className={clsx(
            "flex min-w-0 grow items-center gap-0.5 py-0.5 @max-md:overflow-x-auto @md:flex-wrap @max-7xl:order-last @max-7xl:basis-full @7xl:ml-1.5 @7xl:basis-0",
            size === "folded" && "@max-7xl:hidden",
          )}
        >
          <Input
            ref={filterBox}
            type="search"
            aria-label="Filter"
            aria-invalid={problem !== undefined}
            placeholder="Filter: text, method:, dir:in, ms>100"
            value={query}
            onChange={({ target }) => show({ query: target.value })}
            className="mr-1 h-6! w-24 max-w-sm shrink-0 grow text-xs text-ellipsis"
          />
          <QuickFilters counts={folds.counts} query={query} onQuery={(next) => show({ query: next })} />
          <IconButton icon={ChevronUp} shortcut="Alt+P" {...errorStep("Previous error", -1)} />
          <IconButton icon={ChevronDown} shortcut="Alt+N" {...errorStep("Next error", 1)} />
          <span className="mr-auto px-1.5 text-xs whitespace-nowrap text-muted tabular-nums">
            {query.trim() && !problem && `${formatCount(rows.length)} of `}
            {plural(total, "row")}
            {searching && " so far"}
            {trace.droppedFrames > 0 && ` · ${plural(trace.droppedFrames, "old frame")} dropped from memory`}
          </span>
          <LogLevel />
          <IconButton
            icon={ListCollapse}
            label="Fold rows under their call"
            aria-pressed={folding}
            onClick={() => layout.setState({ folding: !folding })}
          />
          <Slot slot="LogAction" rows={rows} />
        </div>
        <IconButton
          icon={Download}
          label="Export"
          text="Export"
          data-command="Export the log"
          onClick={() => setExporting(true)}
        />
        {folds.from > 0 && (
          <IconButton icon={Undo2} label="Show the cleared rows" onClick={() => show({ folds: new Folds(trace) })} />
        )}
        <IconButton
          icon={Ban}
          label="Clear the view"
          text="Clear"
          data-command="Clear the log"
          disabled={total === 0}
          onClick={() => state.setState({ folds: new Folds(trace, exchanges.length) })}
        />
        {controls}
      </div>
      {problem && <p className="border-b bg-warn-soft px-3 py-0.5 text-xs text-warn">{problem}</p>}
      {unrecorded && (
        <Findings
          findings={[unrecorded]}
          className="border-b p-1.5"
          actions={() => <TextButton onClick={() => setExporting(true)}>Export now</TextButton>}
        />
      )}
      {exporting && (
        <ExportDialog filtered={rows === exchanges ? undefined : rows} onClose={() => setExporting(false)} />
      )}
    </>
  );
}
