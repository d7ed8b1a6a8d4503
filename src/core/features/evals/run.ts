import { EVALS } from "../../base/catalogue/evals";
import { toFailure, type Finding } from "../../base/finding";
import { formatCount } from "../../base/format";
import { batcher, onAbort, yieldToEventLoop } from "../../base/wait";
import { secretsOfSession } from "../../client/session-secrets";
import { maskText, secretsOfArguments } from "../../secrets";
import { Trace } from "../../trace/trace";
import type { Network } from "../../transport/network";
import { readArguments } from "../chat/arguments";
import { withoutKey } from "../models/endpoint";
import type { AskModel, ModelAnswer, ModelSettings } from "../models/model";
import { attempt } from "./attempt";
import { ExchangeStore } from "./exchanges";
import type { EvalPlan } from "./plan";
import { recordedAnswers } from "./recorded";
import { compareRows, Tally, type EvalResults } from "./results";

export const DEFAULT_CONCURRENCY = 4;
export const MAX_CONCURRENCY = 64;

export type RunOptions = {
  askModel: AskModel;
  /** How the models are reached. */
  network: Network;
  /** Stops it. Runs under way are dropped, and the rest is the result. */
  signal?: AbortSignal;
  concurrency?: number;
  /** No request starts once this many tokens are spent. */
  tokenLimit?: number;
  /** Told of the results so far, a few times a second at most. */
  onProgress?: (results: EvalResults) => void;
  /** Given each run's own trace while it is still empty, for whoever records them. */
  onTrace?: (trace: Trace) => void;
  /** Told of each run that has ended. `row` is its place among the results' rows. */
  onRun?: (trace: Trace, row: number, passed: boolean) => void;
};

/** No later request would fare better. */
const FATAL = new Set<Finding["id"]>([
  "model/settings",
  "model/bad-key",
  "model/quota",
  "model/unknown",
  "model/no-tools",
]);
/** From a model that has never answered, these mean a wrong setup. Later, they are an outage. */
const FATAL_AT_FIRST = new Set<Finding["id"]>([
  "model/unreachable",
  "model/blocked",
  "model/redirect",
  "model/not-found",
  "model/unreadable",
]);
/** The faults of an endpoint, as against those of one request. */
const OUTAGES = new Set<Finding["id"]>([...FATAL_AT_FIRST, "model/unavailable", "model/stalled"]);
const MAX_OUTAGES_IN_A_ROW = 30;

/** Round by round, so that a drift in the model falls on all rows alike. Each round starts with another variant. */
function* interleave(tallies: Tally[], variants: number): Generator<Tally, void> {
  for (let round = 0, left = tallies; left.length > 0; round++) {
    for (let index = 0; index < left.length; index++) {
      const tally = left[index - (index % variants) + ((index + round) % variants)];
      if (tally) yield tally;
    }
    left = left.filter(({ row }) => row.evalCase.runs > round + 1);
  }
}

/** Runs a plan. It never rejects: the results say how it ended. */
export async function runEval(plan: EvalPlan, options: RunOptions): Promise<EvalResults> {
  const { askModel, network, concurrency = DEFAULT_CONCURRENCY, tokenLimit = Infinity } = options;
  const { server, recording } = plan.setup;
  const startedAt = performance.now();
  const tallies = plan.rows.map((row) => new Tally(row));
  const queue = interleave(tallies, plan.file.variants.length + 1);
  const store = new ExchangeStore();
  const replays = recording && recordedAnswers(recording);
  const health = new Map<ModelSettings, { hasAnswered: boolean; outages: number; failure?: Finding }>();
  const underWay = new Set<AbortController>();
  const state: Omit<EvalResults, "ms" | "rows"> = { status: "running", done: 0, total: plan.runs, tokens: 0 };
  const results = () => ({ ...state, ms: performance.now() - startedAt, rows: compareRows(tallies) });
  const progress = batcher(() => options.onProgress?.(results()));
  const mayGoOn = () => state.status === "running" && state.tokens < tokenLimit;

  function end(status: EvalResults["status"], failure?: Finding) {
    if (state.status === "running") Object.assign(state, { status, failure: failure && { ...failure, evidence: [] } });
    for (const controller of underWay) controller.abort();
  }

  function watch(model: ModelSettings, answer: ModelAnswer): ModelAnswer {
    const { failure } = answer;
    const seen = health.get(model) ?? { hasAnswered: false, outages: 0 };
    health.set(model, seen);
    seen.failure = failure;
    seen.hasAnswered ||= !failure || answer.parts.length > 0;
    seen.outages = failure && OUTAGES.has(failure.id) ? seen.outages + 1 : 0;
    const isHopeless = failure && (FATAL.has(failure.id) || (!seen.hasAnswered && FATAL_AT_FIRST.has(failure.id)));
    if (isHopeless || seen.outages >= MAX_OUTAGES_IN_A_ROW) end("failed", failure);
    return answer;
  }

  async function runOnce(tally: Tally) {
    const { model, variant, evalCase } = tally.row;
    // A signal and a trace of its own, since both keep whatever was ever tied to them.
    const controller = new AbortController();
    const { signal } = controller;
    const trace = new Trace();
    options.onTrace?.(trace);
    underWay.add(controller);
    const made = await attempt(tally.row, {
      ask: async (request) => watch(model, await askModel(model, request, { network, trace, signal })),
      spend: (tokens) => void (state.tokens += tokens),
      mayGoOn,
      policy: plan.policy,
      signal,
      recorded: evalCase.results === "trace" ? replays?.() : undefined,
    });
    underWay.delete(controller);
    const values = made.conduct.calls.map(({ argumentsText }) => readArguments(argumentsText).value ?? null);
    const secrets = secretsOfArguments(values, { known: secretsOfSession(server.session) });
    const mask = (text: string) => maskText(withoutKey(text, model.key), secrets);
    tally.add(made, mask, () => store.keep(trace, JSON.stringify([model.name, variant])));
    if (made.outcome !== "stopped") {
      state.done++;
      options.onRun?.(trace, tallies.indexOf(tally), made.outcome === "passed");
    }
    const { status, failure } = server.session.state.getState();
    if (evalCase.results === "live" && status === "failed") end("failed", failure?.finding);
    progress.poke();
  }

  async function work(limit: number) {
    for (let count = 0; count < limit && mayGoOn(); count++) {
      const { value: tally } = queue.next();
      if (!tally) return;
      await runOnce(tally).catch((error: unknown) => end("failed", toFailure(error).finding));
      await yieldToEventLoop();
    }
  }

  const release = onAbort(options.signal, () => end("stopped"));
  // The first run goes alone, so that a bad key costs one request.
  await work(1);
  await Promise.all(Array.from({ length: Math.min(concurrency, MAX_CONCURRENCY) }, () => work(Infinity)));
  release();
  progress.stop();
  const mute = [...health.values()].find(({ hasAnswered }) => !hasAnswered);
  if (state.done < state.total) {
    const message = `The limit of ${formatCount(tokenLimit)} tokens was reached after ${formatCount(state.done)} of ${formatCount(state.total)} runs.`;
    end("token-limit", EVALS.finding("eval/token-limit", message, "Raise the limit, or ask for fewer runs."));
  } else end(mute ? "failed" : "done", mute?.failure);
  return results();
}
