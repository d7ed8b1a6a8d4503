import { basename } from "node:path";
import { InvalidArgumentError } from "commander";
import { EVALS } from "../../../core/base/catalogue/evals";
import type { Finding } from "../../../core/base/finding";
import type { Session } from "../../../core/client/session";
import { listAll } from "../../../core/client/protocol/lists";
import { secretsOfSession } from "../../../core/client/session-secrets";
import { loadEval } from "../../../core/features/evals/load";
import { planEval, type EvalPlan } from "../../../core/features/evals/plan";
import { describePlan, evalVerdicts, jsonReport, junitReport } from "../../../core/features/evals/report";
import type { EvalResults } from "../../../core/features/evals/results";
import { DEFAULT_CONCURRENCY, MAX_CONCURRENCY, runEval } from "../../../core/features/evals/run";
import { askModel } from "../../../core/features/models/ask";
import type { Problem } from "../../../core/features/scenario/model";
import { asString } from "../../../core/json/value";
import { didYouMean } from "../../../core/schema/suggest";
import { RunLog } from "../../record/model-runs";
import { printEvalResults, progressReporter } from "../../terminal/evals";
import { EXIT, usageError } from "../../terminal/exit";
import { printFindings } from "../../terminal/findings";
import { clearStatus, note, print, printJsonText } from "../../terminal/print";
import { checkReportPath, HTML_FLAG, writeHtmlReport, writeUnreachableReport } from "../files/html-report";
import { readInput } from "../files/input";
import { writeOutput } from "../files/output";
import { readTraceFile } from "../files/trace-file";
import { defineCommand, EXAMPLE_URL, Operand } from "../flags/command";
import { group, listFlag, parsedFlag, textFlag, toggle } from "../flags/flag";
import { keepKeyFrom, MODEL_FLAGS, modelNetwork, resolveModel } from "../flags/model";
import { SESSION_FLAGS, targetOperand } from "../flags/target";
import { withSession } from "../session/session";
import { resolveTarget } from "../session/target";

const upTo = (most: number) => (text: string) => {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= most) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from 1${most === Infinity ? "" : ` to ${most}`}.`);
};

const FLAGS = {
  ...MODEL_FLAGS,
  ...group(MODEL_FLAGS.model.helpGroupHeading ?? "", {
    model: listFlag("--model <NAME>", "the model's name, in place of the file's (repeatable)"),
  }),
  ...group("Runs:", {
    allowTool: listFlag("--allow-tool <NAME>", "let live cases run this tool, besides the read-only ones (repeatable)"),
    trace: textFlag("--trace <FILE>", "the recording that answers cases with results: trace"),
    concurrency: parsedFlag("-c, --concurrency <N>", `runs at a time (${DEFAULT_CONCURRENCY})`, upTo(MAX_CONCURRENCY)),
    tokenLimit: parsedFlag("--token-limit <N>", "start no request once this many tokens are spent", upTo(Infinity)),
    junit: textFlag("--junit <FILE>", "also write a JUnit report"),
    html: HTML_FLAG,
    dryRun: toggle("--dry-run", "check the file against the server and print the plan; no model is asked"),
  }),
  ...SESSION_FLAGS,
};

export default defineCommand({
  operands: { file: new Operand<string>("<FILE>", "the eval, in YAML or JSON"), target: targetOperand() },
  flags: FLAGS,
  examples: [
    `eval tools.yaml --model qwen3 --model-url http://localhost:11434/v1 ${EXAMPLE_URL}`,
    "eval tools.yaml --model A --model B --model-api anthropic --junit junit.xml -- node server.js",
  ],
  notes: [
    "The model's key is read as for `ask`. A bad key, a used-up quota, an unknown model or a wrong URL ends the eval at once.",
  ],
  json: "`{results, status, tokens, findings}`. Each result has `case`, `variant`, `model`, `planned`, `runs` (errors too), `passed`, `errors`, `rate` (`null` if no run was judged), `interval`, `threshold`, `verdict`, `difference`, `usage` and `expected`. It also counts the `chosen` tools, the values of `arguments`, the `faults` and the errors' `causes`. With `--dry-run`, it prints `{runs, requests, tokens, liveTools}`.",
  exit: { 1: "a row is below its threshold, or could not be judged", 3: "a model or the server could not be used" },
  async run({ file: path, target }, flags) {
    const { file, problems } = loadEval(await readInput(path));
    if (!file) throw refusal(path, problems);
    await checkReportPath(flags.html, [path, flags.config, flags.trace, flags.record, flags.junit]);
    const names = [...new Set((flags.model ?? file.models).map((name) => name.trim()))];
    const models = (names.length > 0 ? names : [""]).map((model) => resolveModel({ ...flags, model }));
    const recording = flags.trace === undefined ? undefined : (await readTraceFile(flags.trace)).trace;
    const config = await resolveTarget(target, flags);
    for (const model of models) keepKeyFrom(config, model);

    function about(session: Session) {
      const known = secretsOfSession(session);
      for (const { key } of models) known.add(key ?? "", "key of the model");
      return { name: file?.name ?? basename(path), config, known };
    }
    async function onUnreachable(session: Session, finding: Finding) {
      if (flags.html !== undefined && !flags.dryRun)
        await writeUnreachableReport(flags.html, session.trace, { ...about(session), of: "Cases", finding });
    }

    const interrupted = new AbortController();
    const onInterrupt = (status: number) => interrupted.abort(status);
    const options = { ...flags, showsProgress: false, onInterrupt, onUnreachable };
    return withSession(config, options, async (session) => {
      const { items: tools, findings } = await listAll(session.client, "tools");
      printFindings(findings);
      const allowed = flags.allowTool ?? [];
      const listed = tools.flatMap((tool) => asString(tool.name) ?? []);
      checkAllowed(allowed, listed);
      const server = { id: "server", name: "The server", session, tools };
      const { plan, problems: misfits } = planEval(file, { server, models, allowed, recording });
      if (!plan) throw refusal(path, misfits);
      if (flags.dryRun) return printPlan(plan, flags.json);
      if (!flags.quiet) note(planText(plan));

      const { html, record } = flags;
      const log = (html ?? record) === undefined ? undefined : new RunLog(session.trace, html !== undefined);
      const results = await runEval(plan, {
        askModel,
        network: modelNetwork(),
        signal: interrupted.signal,
        concurrency: flags.concurrency,
        tokenLimit: flags.tokenLimit,
        onProgress: flags.quiet ? undefined : progressReporter(),
        onTrace: (trace) => log?.follow(trace),
        onRun: (trace, row, passed) => log?.link(trace, row, passed),
      });
      clearStatus();
      if (flags.json) printJsonText(jsonReport(results));
      else if (results.status !== "failed" || results.rows.some(({ rate }) => rate !== null)) printEvalResults(results);
      if (results.failure) printFindings([results.failure]);
      if (flags.junit !== undefined) await writeOutput(flags.junit, junitReport(file.name ?? path, results));
      if (html !== undefined) {
        await writeHtmlReport(html, session.trace, {
          ...about(session),
          verdicts: evalVerdicts(results, log?.links ?? []),
          findings: results.failure && [results.failure],
        });
      }
      return interrupted.signal.aborted ? Number(interrupted.signal.reason) : statusOf(results);
    });
  },
});

function refusal(path: string, problems: Problem[]) {
  const lines = problems.map(({ line, message }) => `${path}:${line}: ${message}`);
  return EVALS.failure("eval/file", lines.join("\n"), "Mend the file. No model was asked.");
}

function checkAllowed(allowed: string[], listed: string[]) {
  const unknown = allowed.find((name) => !listed.includes(name));
  if (unknown === undefined) return;
  const message = `--allow-tool names "${unknown}", which the server does not list.${didYouMean(unknown, listed)}`;
  throw usageError(message, "See its tools with: mcp-loupe list tools");
}

function planText(plan: EvalPlan): string {
  const live = plan.liveTools.length > 0 ? ` These tools may run: ${plan.liveTools.join(", ")}.` : "";
  return `${plan.setup.models.map(({ name }) => name).join(", ")}: ${describePlan(plan)}.${live}`;
}

function printPlan(plan: EvalPlan, json = false): number {
  const { runs, requests, tokens, liveTools } = plan;
  if (json) printJsonText(JSON.stringify({ runs, requests, tokens, liveTools }));
  else print(planText(plan));
  return EXIT.ok;
}

function statusOf({ status, rows }: EvalResults): number {
  if (status === "failed") return EXIT.unreachable;
  return rows.some(({ verdict }) => verdict === "failed" || verdict === "unjudged") ? EXIT.failed : EXIT.ok;
}
