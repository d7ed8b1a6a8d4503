import { useState } from "react";
import { formatBytes, formatCount, formatDuration } from "../../../core/base/format";
import { isToolCall, percentile, type Totals, totalsBy } from "../../../core/trace/statistics";
import { TextButton } from "../../kit/button";
import { ArgumentStatistics } from "./argument-statistics";
import type { LogViewProps } from "./log-view";

const PERCENTILES = [50, 95, 99];
const MAX_ROWS = 200;

export function StatisticsView({ rows }: LogViewProps) {
  const methods = totalsBy(rows, ({ kind, method }) => (kind === "request" || kind === "notification") && method);
  const tools = totalsBy(rows, (exchange) => isToolCall(exchange) && exchange.target);
  const [chosen, setChosen] = useState<string>();
  const tool = tools.find(({ name }) => name === chosen) ?? tools[0];
  return (
    <div
      role="group"
      aria-label="Statistics"
      tabIndex={0}
      className="grid min-h-0 flex-1 content-start gap-x-8 gap-y-4 overflow-auto px-3 py-2 text-xs @4xl:grid-cols-2"
    >
      <div className="flex min-w-0 flex-col gap-4">
        {tools.length > 0 && <TallyTable heading="Tool" tallies={tools} chosen={tool} onChoose={setChosen} />}
        <TallyTable heading="Method" tallies={methods} />
      </div>
      {tool ? (
        <ArgumentStatistics key={tool.name} rows={rows} tool={tool.name} count={tool.count} />
      ) : (
        <p className="text-muted">Once tools are called, their arguments are counted here.</p>
      )}
    </div>
  );
}

type TableProps = { heading: string; tallies: Totals[]; chosen?: Totals; onChoose?: (name: string) => void };

function TallyTable({ heading, tallies, chosen, onChoose }: TableProps) {
  return (
    <table
      aria-label={`By ${heading.toLowerCase()}`}
      className="w-full min-w-md text-right whitespace-nowrap tabular-nums"
    >
      <thead className="text-muted">
        <tr className="h-6 border-b *:px-1.5 *:font-medium">
          <th className="text-left">{heading}</th>
          {["Count", "Errors", ...PERCENTILES.map((percent) => `p${percent}`), "Bytes"].map((name) => (
            <th key={name} className="w-14">
              {name}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {tallies.slice(0, MAX_ROWS).map((total) => (
          <tr key={total.name} className={`h-6 *:px-1.5 ${total === chosen ? "bg-selected" : ""}`}>
            <th scope="row" title={total.name} className="max-w-0 truncate text-left font-mono font-normal">
              {onChoose ? (
                <TextButton
                  className="block max-w-full truncate"
                  aria-pressed={total === chosen}
                  onClick={() => onChoose(total.name)}
                >
                  {total.name || "(no name)"}
                </TextButton>
              ) : (
                total.name
              )}
            </th>
            <td>{formatCount(total.count)}</td>
            <td className={total.errors > 0 ? "text-bad" : "text-muted"}>{formatCount(total.errors)}</td>
            {PERCENTILES.map((percent) => {
              const ms = percentile(total.durations, percent);
              return <td key={percent}>{ms !== undefined && formatDuration(ms)}</td>;
            })}
            <td>{formatBytes(total.bytes)}</td>
          </tr>
        ))}
      </tbody>
      {tallies.length > MAX_ROWS && (
        <caption className="caption-bottom text-muted">
          Filter the log to see the other {formatCount(tallies.length - MAX_ROWS)}.
        </caption>
      )}
    </table>
  );
}
