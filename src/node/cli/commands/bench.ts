import { toolParams } from "../../../core/client/protocol/call";
import { listAll } from "../../../core/client/protocol/lists";
import { formatDuration, plural } from "../../../core/base/format";
import {
  DEFAULT_PLAN,
  MAX_PLAN,
  planFault,
  runLoad,
  type LoadPlan,
  type Measurement,
} from "../../../core/features/load/load";
import {
  DEFAULT_THRESHOLD_PERCENT,
  formatPercent,
  judge,
  readBaseline,
  loadReport,
  type LoadReport,
} from "../../../core/features/load/report";
import { EXIT, exitCodeFor, Unreachable, usageError } from "../../terminal/exit";
import { printFindings } from "../../terminal/findings";
import { defineCommand, EXAMPLE_URL, Operand } from "../flags/command";
import { parsedFlag, parseDuration, textFlag, type ValuesOf } from "../flags/flag";
import { SESSION_FLAGS, targetOperand } from "../flags/target";
import { readArguments, readInput } from "../files/input";
import { writeOutput } from "../files/output";
import { ARGUMENT_FLAGS } from "../flags/arguments";
import { argumentsFor, offerNames } from "../session/arguments";
import { withTarget } from "../session/session";
import { note, print, printJsonText } from "../../terminal/print";

const FLAGS = {
  ...SESSION_FLAGS,
  ...ARGUMENT_FLAGS,
  concurrency: parsedFlag("-c, --concurrency <N>", "calls in flight (default: 4)", Number),
  count: parsedFlag("-n, --count <N>", "calls to measure (default: 100)", Number),
  duration: parsedFlag("--duration <TIME>", "measure for this long instead: seconds, or 500ms or 2m", parseDuration),
  warmUp: parsedFlag("--warm-up <N>", "calls before the measuring starts (default: 5)", Number),
  save: textFlag("--save <FILE>", "write the figures as a baseline"),
  baseline: textFlag("--baseline <FILE>", "fail if the figures are worse than these"),
  threshold: parsedFlag("--threshold <PERCENT>", "how much worse is too much (default: 20)", parseFloat),
};

type Flags = ValuesOf<typeof FLAGS>;

export default defineCommand({
  operands: { tool: new Operand<string>("<TOOL>", "the tool's name"), target: targetOperand() },
  flags: FLAGS,
  examples: [
    `bench add --arg a=1 --arg b=2 -c 8 --duration 10 ${EXAMPLE_URL}`,
    `bench add --args @in.json --baseline baseline.json ${EXAMPLE_URL}`,
  ],
  notes: [
    "Without a baseline, any error fails the run. With one, the run fails if the p50 or p95 latency or the throughput is worse by more than the threshold and by more than 1 ms a call. It also fails if the error rate rises by more than one point, or if the baseline is of another tool or concurrency.",
  ],
  json: "`{format, version, tool, concurrency, calls, errors, errorRate, elapsedMs, throughput, latencyMs, findings}`. `latencyMs` has `min`, `p50`, `p90`, `p95`, `p99` and `max`. `--save` writes the same, without `findings`.",
  exit: { 1: "calls failed, or the run is worse than its baseline" },
  async run({ tool, target }, flags) {
    const { threshold = DEFAULT_THRESHOLD_PERCENT } = flags;
    if (!(threshold >= 0)) throw usageError("--threshold is not a percentage.", "Give a number such as 20.");
    const plan = planOf(flags);
    const base = await readArguments(flags.args);
    const baseline = flags.baseline === undefined ? undefined : readBaseline(await readInput(flags.baseline));

    // Ctrl+C ends the calls, and the figures so far are still printed.
    const stop = new AbortController();
    let status = 0;
    function onInterrupt(code: number) {
      status = code;
      stop.abort();
    }
    const options = { ...flags, quiet: true, showsProgress: !flags.quiet, onInterrupt };
    const measured = await withTarget(target, options, async (session) => {
      const { client } = session;
      const { isWhole } = await listAll(client, "tools");
      if (!client.tools.has(tool) && isWhole) {
        const message = `The server lists no tool named "${tool}".${offerNames(tool, "tools", [...client.tools.keys()])}`;
        throw usageError(message, "See its tools with: mcp-loupe list tools");
      }
      const args = await argumentsFor(client.tools.get(tool)?.inputSchema, "tools", { base, pairs: flags.arg });
      const done = await runLoad(session, toolParams(client, tool, args), plan, stop.signal);
      const { failure } = session.state.getState();
      if (failure) throw new Unreachable(failure.finding);
      return done;
    });

    const report = loadReport(tool, plan.concurrency, measured);
    const findings = judge(report, baseline, threshold);
    if (flags.json) printJsonText(JSON.stringify({ ...report, findings }));
    else printReport(report, measured);
    printFindings(findings);
    if (measured.endedEarly) return status;
    if (flags.save !== undefined) await save(flags.save, report);
    return report.errors === report.calls ? EXIT.failed : exitCodeFor(findings);
  },
});

function planOf(flags: Flags): LoadPlan {
  const { concurrency = DEFAULT_PLAN.concurrency, count, duration, warmUp = DEFAULT_PLAN.warmUp } = flags;
  const plan = {
    concurrency,
    warmUp,
    count: count ?? (duration ? MAX_PLAN.count : DEFAULT_PLAN.count),
    durationMs: duration ?? Infinity,
  };
  const fault = planFault(plan);
  if (fault) throw usageError(`${FLAGS[fault.key].long} is out of range.`, `Give ${fault.range}.`);
  return plan;
}

function printReport(
  { tool, concurrency, calls, errors, errorRate, elapsedMs, throughput, latencyMs }: LoadReport,
  measured: Measurement,
) {
  print(
    ["bold", tool],
    `: ${plural(calls, "call")} in ${formatDuration(elapsedMs)}, ${concurrency} at a time${measured.endedEarly ? " (stopped)" : ""}`,
  );
  print(["dim", "  throughput  "], `${throughput} successful calls a second`);
  print(
    ["dim", "  latency     "],
    Object.entries(latencyMs)
      .map(([name, ms]) => `${name} ${formatDuration(ms)}`)
      .join("   ") || "no call succeeded",
  );
  print(["dim", "  errors      "], `${errors} (${formatPercent(errorRate)})`);
  for (const [error, count] of measured.errors) print(`    ${count} × ${error}`);
}

async function save(path: string, report: LoadReport) {
  if (report.errors === report.calls) return note(`No call succeeded, so ${path} was not written.`);
  await writeOutput(path, `${JSON.stringify(report, null, 2)}\n`);
}
