import type { Session } from "../../client/session";
import { toFailure, type Finding } from "../../base/finding";
import { clip, formatDuration } from "../../base/format";
import { asString, at } from "../../json/value";
import { MASK, maskedPaths, maskText, secretsOfArguments, type KnownSecrets } from "../../secrets";
import { secretsOfSession } from "../../client/session-secrets";
import type { Exchange } from "../../trace/exchange";
import { readMessage } from "../../trace/messages";
import { yieldToEventLoop, onAbort } from "../../base/wait";
import { assertionFault } from "./assert";
import type { Assertion, Scenario, ScenarioStep } from "./model";
import { perform } from "./operations";
import { Variables } from "./variables";

export type StepResult = {
  step: ScenarioStep;
  /** `tolerated`: it failed, but has `continue_on_failure`. */
  status: "waiting" | "running" | "passed" | "failed" | "tolerated" | "skipped";
  ms?: number;
  faults: string[];
  warnings: string[];
  /** The request that has the answer. */
  exchange?: Exchange;
  /** Why no answer came. */
  failure?: Finding;
};

export type ScenarioReport = { name: string; passed: boolean; ms: number; steps: StepResult[] };

type RunOptions = {
  /** Stops the run. Cleanup still follows. */
  signal?: AbortSignal;
  env?: ReadonlyMap<string, string>;
  onStep?: (result: StepResult, index: number) => void;
};

export const notRun = (step: ScenarioStep): StepResult => ({ step, status: "waiting", faults: [], warnings: [] });

/** A signal that aborts after a time, or with its parent. Its reason is a sentence. */
function limit(ms: number, what: string, parent: AbortSignal | undefined) {
  const controller = new AbortController();
  const timer = setTimeout(
    () => controller.abort(`${what} took longer than its timeout of ${formatDuration(ms)}.`),
    ms,
  );
  const unlink = onAbort(parent, () =>
    controller.abort(typeof parent?.reason === "string" ? parent.reason : "The run was stopped."),
  );
  return { signal: controller.signal, release: () => (clearTimeout(timer), unlink()) };
}

async function runStep(
  step: ScenarioStep,
  session: Session,
  variables: Variables,
  known: KnownSecrets,
  run?: AbortSignal,
): Promise<StepResult> {
  const result = notRun(step);
  const started = performance.now();
  const { signal, release } = limit(step.timeoutMs, "The step", run);
  try {
    signal.throwIfAborted();
    const outcome = await perform(step.operation, session, variables, {
      signal,
      onSent: (sent) => (result.exchange = sent),
    });
    signal.throwIfAborted();
    if (step.storeResult) variables.set(step.storeResult, outcome.roots);
    const assertions: Assertion[] = step.assertions.length > 0 ? step.assertions : [{ type: "success" }];
    result.faults = assertions.flatMap(
      (assertion) => assertionFault(variables.expand(assertion) as Assertion, outcome) ?? [],
    );
    if (result.exchange) variables.previous = outcome.roots;
  } catch (error) {
    if (!signal.aborted) result.failure = toFailure(error).finding;
    result.faults = [result.failure?.message ?? String(signal.reason)];
  }
  release();
  const { failure } = result;
  const isLost = failure && (["network", "browser"].includes(failure.source ?? "") || !session.state.getState().client);
  const isCutOff = run?.aborted || isLost;
  const sent = readMessage(result.exchange?.request)?.params ?? {};
  const tool = session.state.getState().client?.tools.get(asString(at(sent, "name")) ?? "");
  const secrets = result.faults.length > 0 ? secretsOfArguments(sent, { known, schema: tool?.inputSchema }) : known;
  const tidy = (fault: string) =>
    maskText(variables.mask(fault), secrets)
      .split("\n", 10)
      .map((line) => clip(line, 500))
      .join("\n");
  return {
    ...result,
    status: result.faults.length === 0 ? "passed" : step.continueOnFailure && !isCutOff ? "tolerated" : "failed",
    ms: performance.now() - started,
    faults: result.faults.map(tidy),
    warnings: [
      ...variables.endStep(),
      ...maskedPaths(sent).map((path) => `${path} was sent with ${MASK} in place of a secret.`),
    ],
  };
}

/** What a report must not repeat: the session's credentials, the environment's values, and secrets in the scenario. */
export function secretsOfScenario(
  { variables, steps }: Scenario,
  session: Session,
  env: RunOptions["env"],
): KnownSecrets {
  const known = secretsOfSession(session);
  env?.forEach((value, name) => known.add(value, `value of ${name}`));
  return secretsOfArguments([variables, ...steps.map(({ operation }) => operation)], { known });
}

/** Never rejects: whatever goes wrong is the result of a step. */
export async function runScenario(
  scenario: Scenario,
  session: Session,
  options: RunOptions = {},
): Promise<ScenarioReport> {
  const started = performance.now();
  const variables = new Variables(scenario.variables, options.env);
  const { signal, release } = limit(scenario.timeoutMs, "The scenario", options.signal);
  const known = secretsOfScenario(scenario, session, options.env);
  const steps: StepResult[] = [];
  let ended = false;
  for (const [index, written] of scenario.steps.entries()) {
    const step = { ...written, name: maskText(written.name, known) };
    const isCleanup = step.phase === "cleanup";
    let result: StepResult = { ...notRun(step), status: "skipped" };
    if (isCleanup || !ended) {
      options.onStep?.({ ...result, status: "running" }, index);
      await yieldToEventLoop();
      result = await runStep(step, session, variables, known, isCleanup ? undefined : signal);
      ended ||= result.status === "failed" && (scenario.stopOnFailure || signal.aborted);
    }
    steps.push(result);
    options.onStep?.(result, index);
  }
  release();
  return {
    name: maskText(scenario.name, known),
    passed: steps.every(({ status }) => status !== "failed"),
    ms: performance.now() - started,
    steps,
  };
}
