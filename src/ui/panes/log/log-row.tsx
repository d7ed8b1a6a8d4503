import clsx from "clsx";
import { ArrowDown, ArrowUp, ChevronRight, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { formatBytes, formatCount, formatDuration, plural } from "../../../core/base/format";
import { maskAddress } from "../../../core/secrets";
import { senderOf } from "../../../core/trace/belonging";
import { briefArguments } from "../../../core/trace/brief";
import { durationOf, isFailed, type Exchange } from "../../../core/trace/exchange";
import { STATES } from "../../../core/trace/filter";
import type { Fold, Folds } from "../../../core/trace/folds";
import type { Trace } from "../../../core/trace/trace";
import { Badge } from "../../kit/badge";
import type { Layout } from "../../kit/layout";
import { cellProps, ROW, type ColumnName } from "./log-columns";
import { clockTime } from "./time";

const briefs = new WeakMap<Exchange, string>();

function briefOf(exchange: Exchange): string {
  const brief = briefs.get(exchange) ?? briefArguments(exchange);
  briefs.set(exchange, brief);
  return brief;
}

type Props = {
  id: string;
  trace: Trace;
  exchange: Exchange;
  folds?: Folds;
  widths: Layout["columns"];
  position: number;
  top: number;
  /** The times at the waterfall's two ends. */
  span: [number, number];
  selected: boolean;
  onSelect: () => void;
  onOpen: (fold: Fold, open: boolean) => void;
};

export function LogRow({ id, trace, exchange, folds, widths, position, top, span, selected, onSelect, onOpen }: Props) {
  const { kind, dir, method, target, outcome, status, bytes, findings } = exchange;
  const duration = durationOf(exchange);
  const connection = exchange.request?.event.connection;
  const failed = isFailed(exchange);
  const flagged =
    !failed && outcome !== "declined" && findings.some(({ id: finding }) => finding !== "client/cancelled");
  const Arrow = dir === "out" ? ArrowUp : ArrowDown;
  const fold = folds?.under(exchange);
  const isOpen = Boolean(fold && folds?.isOpen(fold));
  const about = kind === "http" ? maskAddress(target, "…") : connection ? `[${connection}] ${target}` : target;
  const brief = briefOf(exchange);
  // Where room is short, a row without an outcome lends those columns to its method.
  const spare = !status && !flagged && duration === undefined && "@max-2xl:hidden";
  const cell = (column: ColumnName, content: ReactNode, look?: string | false) => (
    <div role="gridcell" {...cellProps(column, widths, clsx("truncate", look))}>
      {content}
    </div>
  );
  return (
    <div
      id={id}
      role="row"
      aria-rowindex={position + 2}
      aria-selected={selected}
      onClick={onSelect}
      style={{ top }}
      className={clsx(
        ROW,
        "absolute inset-x-0 cursor-pointer hover:bg-hover aria-selected:bg-selected",
        failed && "text-bad",
        (kind === "state" || outcome === "declined") && "text-muted",
      )}
    >
      {cell("Time", !exchange.request?.event.untimed && clockTime(trace, exchange.start), "text-muted")}
      {cell(
        "Direction",
        dir && <Arrow role="img" aria-label={dir} className={dir === "out" ? "text-accent" : "text-muted"} />,
      )}
      {cell(
        "Method",
        <>
          {fold ? (
            <button
              type="button"
              tabIndex={-1}
              aria-label="Rows under this one"
              aria-expanded={isOpen}
              // Rows are reused as the log scrolls, so the focus stays with the table.
              onMouseDown={(event) => event.preventDefault()}
              onClick={(event) => {
                event.stopPropagation();
                onOpen(fold, !isOpen);
              }}
              className="h-6 w-4 shrink-0 text-muted hover:text-ink"
            >
              <ChevronRight className={clsx(isOpen && "rotate-90")} />
            </button>
          ) : (
            <span
              className={clsx("h-6 shrink-0", folds?.around(exchange) ? "ml-1.5 w-5 border-l border-edge" : "w-4")}
            />
          )}
          <span
            className={clsx(
              "truncate",
              kind === "state" && "pr-0.5 font-sans italic",
              kind === "model" && "rounded bg-hover px-1.5 font-sans font-medium",
            )}
          >
            {method}
          </span>
        </>,
      )}
      {cell(
        "Target",
        <>
          <span title={`${about} ${brief}`.trim()} className={clsx("truncate", !failed && "text-muted")}>
            <span className={clsx(STATES.call(exchange) && !failed && "text-ink")}>{about}</span>
            {brief && <span className="ml-1 font-mono"> {brief}</span>}
          </span>
          {fold && <Held fold={fold} />}
        </>,
      )}
      {cell(
        "Status",
        <>
          {status}
          {outcome === "declined" && <span className="@max-md:hidden"> probe</span>}
          {flagged && (
            <TriangleAlert role="img" aria-label="has findings" className="ml-1 inline align-text-top text-warn" />
          )}
        </>,
        spare || (outcome === "ok" && "text-ok"),
      )}
      {cell("Size", bytes > 0 && formatBytes(bytes), "text-muted")}
      {cell("Duration", duration !== undefined && formatDuration(duration), spare || "text-muted")}
      {cell("Waterfall", dir && <Bar exchange={exchange} span={span} />)}
    </div>
  );
}

/** How much is under a row, and whether any of it failed. */
function Held({ fold: { head, rows, errors } }: { fold: Fold }) {
  const sender = senderOf(head);
  const lastRound = head.status === "needs input" && rows.findLast(({ method }) => method === head.method);
  return (
    <Badge tone={errors.size > 0 ? "bad" : "neutral"}>
      +{formatCount(rows.length)}
      {sender && <span className="@max-2xl:hidden"> from the {sender}</span>}
      {lastRound && <span className="@max-md:hidden"> · then {lastRound.status}</span>}
      {errors.size > 0 && ` · ${plural(errors.size, "error")}`}
    </Badge>
  );
}

function Bar({ exchange, span: [from, to] }: Pick<Props, "exchange" | "span">) {
  const place = (time: number) => Math.max(0, Math.min(99, ((time - from) / (to - from)) * 99));
  const pending = exchange.outcome === "pending";
  const left = place(exchange.start);
  const right = place(exchange.end ?? (pending ? to : exchange.start));
  const colour = isFailed(exchange)
    ? "bg-bad"
    : exchange.outcome === "ok"
      ? "bg-accent"
      : pending
        ? "bg-accent/25"
        : "bg-edge";
  return (
    <div
      className={clsx("h-1.5 min-w-0.5 rounded-xs", colour)}
      style={{ marginLeft: `${left}%`, width: `${right - left}%` }}
    />
  );
}
