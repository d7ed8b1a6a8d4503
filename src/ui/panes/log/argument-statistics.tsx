import { useCallback, useEffect, useMemo, useState } from "react";
import { formatCount, plural } from "../../../core/base/format";
import { tryParseJson } from "../../../core/json/parse";
import { printJson } from "../../../core/json/print";
import type { Json } from "../../../core/json/value";
import type { Exchange } from "../../../core/trace/exchange";
import { argumentNames, argumentsOf, countEqual, distribution } from "../../../core/trace/statistics";
import { Pace } from "../../../core/base/wait";
import { paced } from "../../../core/base/work";
import { Input } from "../../kit/inputs";
import { useAsync } from "../../kit/use-async";
import { useTab } from "../../state/tab/context";
import { recordedList } from "../../../core/client/protocol/recorded";

const MAX_VALUES = 6;
const MAX_ARGUMENTS = 50;

const share = (count: number, total: number) =>
  `${formatCount(count)} (${total === 0 ? 0 : Number(((count / total) * 100).toFixed(1))}%)`;

/** How many calls fit the schema, and how many break it at each argument. */
type Fit = { fitting: number; unchecked: number; broken: Map<unknown, number> };

async function fitOf(calls: Json[], schema: Json | undefined, signal: AbortSignal): Promise<Fit | undefined> {
  if (schema === undefined) return undefined;
  const { validate } = await import("../../../core/schema/validate");
  const fit: Fit = { fitting: 0, unchecked: 0, broken: new Map() };
  const pace = new Pace();
  for (const call of calls) {
    if (pace.isDue) await pace.rest();
    if (signal.aborted) break;
    const violations = validate(schema, call);
    const places = new Set(violations.filter(({ unchecked }) => !unchecked).map(({ path }) => path[0]));
    if (violations.length === 0) fit.fitting++;
    else if (places.size === 0) fit.unchecked++;
    for (const place of places) fit.broken.set(place, (fit.broken.get(place) ?? 0) + 1);
  }
  return fit;
}

export function ArgumentStatistics({ rows, tool, count }: { rows: Exchange[]; tool: string; count: number }) {
  // The figures of before stay while more calls are counted, and with them what was typed.
  const [calls, setCalls] = useState<Json[]>();
  useEffect(() => {
    let isCurrent = true;
    void paced(argumentsOf(rows, tool)).then((found) => isCurrent && setCalls(found));
    return () => void (isCurrent = false);
    // `rows` may grow in place; `count` says when it has more of these calls.
  }, [rows, tool, count]);
  return calls ? <Arguments tool={tool} calls={calls} /> : <p className="text-muted">Counting…</p>;
}

function Arguments({ tool, calls }: { tool: string; calls: Json[] }) {
  const { trace } = useTab().session;
  const schema = useMemo(
    () => recordedList(trace, "tools")?.items.find(({ name }) => name === tool)?.inputSchema,
    [trace, tool],
  );
  const fit = useAsync(useCallback((signal: AbortSignal) => fitOf(calls, schema, signal), [calls, schema]));
  const verdict = fit
    ? `${share(fit.fitting, calls.length)} fit the schema${fit.unchecked > 0 ? `; ${fit.unchecked} could not be checked` : ""}.`
    : "Checking…";
  return (
    <div role="group" aria-label={`Arguments of ${tool}`} className="flex min-w-0 flex-col gap-3">
      <p className="flex min-h-6 flex-wrap items-center gap-x-1.5 border-b">
        <span className="font-mono font-semibold wrap-anywhere">{tool}</span>
        {plural(calls.length, "call")}. {schema === undefined ? "The trace does not have its schema." : verdict}
      </p>
      {argumentNames(calls, schema)
        .slice(0, MAX_ARGUMENTS)
        .map((name) => (
          <Argument key={name} name={name} calls={calls} broken={fit?.broken.get(name)} />
        ))}
    </div>
  );
}

function Argument({ name, calls, broken }: { name: string; calls: Json[]; broken?: number }) {
  const values = useMemo(() => distribution(calls, name), [calls, name]);
  const [typed, setTyped] = useState("");
  const parsed = tryParseJson(typed);
  const expected = parsed === undefined ? typed : parsed;
  return (
    <div className="flex flex-col gap-1">
      <div className="flex flex-wrap items-center gap-2">
        <span className="font-mono font-semibold wrap-anywhere">{name}</span>
        <span className="mr-auto text-bad">{broken && `${share(broken, calls.length)} break the schema`}</span>
        <span role="status">
          {typed && `${share(countEqual(calls, name, expected), calls.length)} equal ${printJson(expected)}`}
        </span>
        <Input
          aria-label={`Expected ${name}`}
          placeholder="Expected value"
          className="h-6! w-28"
          value={typed}
          onChange={({ target }) => setTyped(target.value)}
        />
      </div>
      {values.slice(0, MAX_VALUES).map(({ text, count }, index) => (
        <div key={index} className="relative flex justify-between gap-3 px-1.5">
          <div
            className="absolute inset-y-0 left-0 rounded-sm bg-selected"
            style={{ width: `${(count / calls.length) * 100}%` }}
          />
          <span className={`relative truncate ${text === undefined ? "text-muted italic" : "font-mono"}`}>
            {text ?? "left out"}
          </span>
          <span className="relative shrink-0 tabular-nums">{share(count, calls.length)}</span>
        </div>
      ))}
      {values.length > MAX_VALUES && (
        <p className="px-1.5 text-muted">and {plural(values.length - MAX_VALUES, "other value")}</p>
      )}
    </div>
  );
}
