import { COMMON } from "../../../core/base/catalogue/common";
import type { Finding } from "../../../core/base/finding";
import type { Session } from "../../../core/client/session";
import { formatDuration, plural } from "../../../core/base/format";
import { printJson } from "../../../core/json/print";
import { loadScenario } from "../../../core/features/scenario/load";
import type { Scenario } from "../../../core/features/scenario/model";
import { jsonReport, junitReport, scenarioSummary, scenarioVerdicts } from "../../../core/features/scenario/report";
import {
  runScenario,
  secretsOfScenario,
  type ScenarioReport,
  type StepResult,
} from "../../../core/features/scenario/run";
import { MAX_DELAY_MS } from "../../../core/base/wait";
import { EXIT, usageError } from "../../terminal/exit";
import { defineCommand, EXAMPLE_URL, Operand } from "../flags/command";
import { listFlag, textFlag, toggle, type ValuesOf } from "../flags/flag";
import { SESSION_FLAGS, targetOperand } from "../flags/target";
import { checkReportPath, HTML_FLAG, writeHtmlReport, writeUnreachableReport } from "../files/html-report";
import { readInput, readVariable } from "../files/input";
import { writeOutput } from "../files/output";
import { isUnreachable, withSession } from "../session/session";
import { resolveTarget } from "../session/target";
import { indent, note, print, printJsonText, type Span } from "../../terminal/print";

const MARKS: Partial<Record<StepResult["status"], Span>> = {
  passed: "pass",
  failed: ["red", "FAIL"],
  tolerated: ["yellow", "warn"],
  skipped: ["dim", "skip"],
};

const FLAGS = {
  ...SESSION_FLAGS,
  junit: textFlag("--junit <FILE>", "also write a JUnit report"),
  html: HTML_FLAG,
  allowEnv: listFlag("--allow-env <NAME>", "let the scenario read ${env.NAME} (repeatable)"),
  dryRun: toggle("--dry-run", "only read the file; no server is needed"),
};

type Flags = ValuesOf<typeof FLAGS>;

export default defineCommand({
  operands: { file: new Operand<string>("<FILE>", "the scenario, in YAML or JSON"), target: targetOperand() },
  flags: FLAGS,
  examples: [`test smoke.yaml ${EXAMPLE_URL}`, "test smoke.yaml --junit junit.xml -- node server.js"],
  notes: ["Ctrl+C stops the run and lets cleanup finish. A second one ends it at once."],
  json: "`{name, passed, ms, counts, steps}`. Each step has its `status`, `line` and `faults`.",
  exit: { 1: "a step failed" },
  async run({ file, target }, flags) {
    const scenario = await readScenario(file);
    if (flags.dryRun) return describe(scenario, flags);
    await checkReportPath(flags.html, [file, flags.config, flags.record, flags.junit]);
    const env = new Map(flags.allowEnv?.map((name) => [name, variable(name)]));
    const config = await resolveTarget(target, flags);
    // The scenario has its own timeouts.
    const limits = flags.timeout === undefined && { timeoutMs: MAX_DELAY_MS, totalTimeoutMs: MAX_DELAY_MS };
    const onStep = flags.json ? undefined : (result: StepResult) => printStep(file, result);
    const stopping = new AbortController();
    let interrupted: number | undefined;
    function onInterrupt(status: number) {
      interrupted = status;
      note("Stopping. Cleanup still runs; press Ctrl+C again to skip it.");
      stopping.abort();
    }

    const about = (session: Session) => ({
      name: scenario.name,
      config,
      known: secretsOfScenario(scenario, session, env),
    });
    async function onUnreachable(session: Session, finding: Finding) {
      if (flags.html !== undefined)
        await writeUnreachableReport(flags.html, session.trace, { ...about(session), of: "Steps", finding });
    }

    const options = { ...flags, onInterrupt, onUnreachable, graceMs: Infinity };
    return withSession({ ...config, ...limits }, options, async (session) => {
      const report = await runScenario(scenario, session, { env, onStep, signal: stopping.signal });
      printReport(report, flags);
      if (flags.junit !== undefined) await writeOutput(flags.junit, junitReport(report));
      if (flags.html !== undefined)
        await writeHtmlReport(flags.html, session.trace, { ...about(session), verdicts: scenarioVerdicts(report) });
      if (interrupted !== undefined) return interrupted;
      if (report.passed) return EXIT.ok;
      return report.steps.some(({ failure }) => failure && isUnreachable(session, failure))
        ? EXIT.unreachable
        : EXIT.failed;
    });
  },
});

async function readScenario(file: string): Promise<Scenario> {
  const { scenario, problems, warnings } = loadScenario(await readInput(file));
  for (const { line, message } of warnings) note(["yellow", "warning: "], `${file}:${line}: ${message}`);
  if (scenario) return scenario;
  const lines = problems.map(({ line, message }) => `${file}:${line}: ${message}`);
  throw COMMON.failure("input/scenario", lines.join("\n"), "Mend the file. Nothing was run.");
}

function variable(name: string): string {
  const value = readVariable(name);
  if (value === undefined) throw usageError(`--allow-env names ${name}, which is not set.`, "Set it, or leave it out.");
  return value;
}

function describe(scenario: Scenario, { json }: Flags): number {
  if (json)
    printJsonText(printJson({ ...scenario, steps: scenario.steps.map((step) => ({ ...step, line: undefined })) }, 2));
  else print(`${scenario.name}: ${plural(scenario.steps.length, "step")}`);
  return EXIT.ok;
}

function printStep(file: string, { step, status, ms, faults, warnings }: StepResult) {
  const mark = MARKS[status];
  if (!mark) return;
  const facts = [
    step.phase !== "steps" && step.phase,
    ms !== undefined && formatDuration(ms),
    faults.length > 0 && `${file}:${step.line}`,
  ];
  print(mark, `  ${step.name.replaceAll("\n", " ")}  `, ["dim", facts.filter(Boolean).join(" · ")]);
  for (const line of [...faults, ...warnings]) print(indent(indent(indent(line))));
}

function printReport(report: ScenarioReport, { json }: Flags) {
  if (json) printJsonText(jsonReport(report));
  else
    print(
      "\n",
      [report.passed ? "bold" : "red", report.name],
      `: ${scenarioSummary(report.steps)} in ${formatDuration(report.ms)}`,
    );
}
