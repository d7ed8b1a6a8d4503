import clsx from "clsx";
import { Ban, Download, Undo2 } from "lucide-react";
import { useMemo, useRef, useState, type KeyboardEvent } from "react";
import { flushSync } from "react-dom";
import { formatCount, plural } from "../../core/format";
import { parseFilter } from "../../core/trace/filter";
import { Boundary } from "../kit/boundary";
import { Button, IconButton, TextButton } from "../kit/button";
import { Empty } from "../kit/empty";
import { Findings } from "../kit/findings";
import { Input } from "../kit/inputs";
import { onDemand } from "../kit/on-demand";
import { useNarrow } from "../kit/measured";
import { Segmented } from "../kit/segmented";
import { Split } from "../kit/split";
import { AddToScenario } from "../scenario/add-button";
import { useTab, useTraceVersion, useView } from "../tab/context";
import { EmptyLog } from "./empty-log";
import { LogLevel } from "./log-level";
import { LogTable } from "./log-table";
import { Restored } from "./restored";
import { useRows } from "./use-rows";

const LogDetail = onDemand(async () => (await import("./log-detail")).LogDetail);

const ExportDialog = onDemand(async () => (await import("../trace/export-dialog")).ExportDialog);
const VIEWS = {
  Table: LogTable,
  Sequence: onDemand(async () => (await import("./sequence-view")).SequenceView),
  Statistics: onDemand(async () => (await import("./statistics-view")).StatisticsView),
};
const VIEW_NAMES = ["Table", "Sequence", "Statistics"] as const;

export function LogPane() {
  const tab = useTab();
  const { trace } = tab.session;
  const narrow = useNarrow();
  const selected = trace.log.exchanges[useView((view) => view.row) ?? -1];
  const pane = useRef<HTMLElement>(null);
  const search = useRef<HTMLInputElement>(null);
  const [query, setQuery] = useState("");
  const [clearedUpTo, setClearedUpTo] = useState(0);
  const filter = useMemo(() => parseFilter(query), [query]);
  const [exporting, setExporting] = useState(false);
  const unrecorded = useView((state) => state.unrecorded);
  const [view, setView] = useState<keyof typeof VIEWS>("Table");
  const View = VIEWS[view];
  useTraceVersion();

  const { rows, searching } = useRows(filter.ok && query.trim() ? filter.test : undefined, clearedUpTo);
  const total = trace.log.exchanges.length - clearedUpTo;
  const select = (row: number | undefined) => tab.view.setState({ row });

  function closeDetail() {
    flushSync(() => select(undefined));
    // The focus may have left the page with the detail.
    if (!pane.current?.matches(":focus-within")) pane.current?.querySelector<HTMLElement>("[role=grid]")?.focus();
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.defaultPrevented) return;
    if (event.key === "Escape") closeDetail();
    if (event.key === "f" && (event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      search.current?.select();
    }
  }

  const table = (
    <div className="@container flex h-full flex-col">
      <div className="flex min-h-9 shrink-0 flex-wrap items-center gap-x-2 gap-y-1 border-b bg-panel py-1 pr-1.5 pl-3">
        <h2 className="font-semibold">Log</h2>
        <Segmented label="View of the log" options={VIEW_NAMES} value={view} onChange={setView} />
        <Input
          ref={search}
          type="search"
          aria-label="Filter"
          aria-invalid={!filter.ok}
          placeholder="Filter: text, method:, is:error, dir:in, ms>100"
          value={query}
          onChange={({ target }) => setQuery(target.value)}
          className="h-6! max-w-sm flex-1 basis-28 text-xs"
        />
        <span className={clsx("mr-auto truncate text-xs tabular-nums", filter.ok ? "text-muted" : "text-warn")}>
          {!filter.ok
            ? filter.problem
            : !query.trim()
              ? plural(total, "row")
              : `${formatCount(rows.length)} of ${plural(total, "row")}`}
          {searching && " so far"}
          {trace.droppedFrames > 0 && ` · ${plural(trace.droppedFrames, "old frame")} dropped from memory`}
        </span>
        <LogLevel />
        <AddToScenario rows={rows} label="Add the shown rows to the scenario" />
        <IconButton icon={Download} label="Export" data-command="Export the log" onClick={() => setExporting(true)} />
        {clearedUpTo > 0 && <IconButton icon={Undo2} label="Show the cleared rows" onClick={() => setClearedUpTo(0)} />}
        <IconButton
          icon={Ban}
          label="Clear the view"
          data-command="Clear the log"
          disabled={total === 0}
          onClick={() => setClearedUpTo(trace.log.exchanges.length)}
        />
      </div>
      {unrecorded && (
        <Findings
          findings={[unrecorded]}
          className="border-b p-1.5"
          actions={() => <TextButton onClick={() => setExporting(true)}>Export now</TextButton>}
        />
      )}
      {exporting && (
        <ExportDialog filtered={rows === trace.log.exchanges ? undefined : rows} onClose={() => setExporting(false)} />
      )}
      {rows.length > 0 ? (
        <View rows={rows} count={rows.length} selected={selected} onSelect={({ index }) => select(index)} />
      ) : total > 0 ? (
        <Empty title={searching ? "Searching…" : "No row matches"}>
          <Button small onClick={() => setQuery("")}>
            Clear the filter
          </Button>
        </Empty>
      ) : (
        <EmptyLog />
      )}
    </div>
  );
  const detail = selected && (
    <Boundary key={selected.index}>
      <Restored exchange={selected}>
        <LogDetail exchange={selected} onClose={closeDetail} />
      </Restored>
    </Boundary>
  );

  return (
    <section ref={pane} aria-label="Log" onKeyDown={onKeyDown} className="relative h-full">
      {narrow ? (
        <>
          <div inert={Boolean(detail)} className="isolate h-full">
            {table}
          </div>
          {detail && <div className="absolute inset-0 bg-surface">{detail}</div>}
        </>
      ) : (
        <Split sizes={[58, 42]}>
          {table}
          {detail}
        </Split>
      )}
    </section>
  );
}
