import type { HttpExchange } from "../../trace/exchange";
import type { Log } from "../../trace/log";
import type { AuthState } from "./model";
import { SIGN_IN_STEPS, type SignInStep } from "./step-names";

export type StepView = {
  title: string;
  outcome: "done" | "failed" | "waiting" | "skipped";
  note?: string;
  requests: HttpExchange[];
};

const ORDER = Object.keys(SIGN_IN_STEPS) as SignInStep[];
/** A short-lived token is refreshed often, and the log has them all. */
const MAX_SHOWN = 8;

/** The latest sign-in and what followed it, read from the requests in the log. */
export function signInSteps(log: Log, { attempt, failed, busy }: AuthState): StepView[] {
  const sent = log.exchanges.slice(attempt?.since).flatMap(({ kind, http }) => (kind === "http" ? http : []));
  const all = ORDER.map((step) => ({
    step,
    requests: sent.filter(({ request }) => request.purpose === SIGN_IN_STEPS[step]).slice(-MAX_SHOWN),
  }));
  const reached = all.findLastIndex(
    ({ step, requests }) => requests.length > 0 || step === failed?.step || (step === "authorization" && attempt?.url),
  );
  const steps = all.slice(0, reached + 1).flatMap(({ step, requests }, index): StepView[] => {
    const view = { title: SIGN_IN_STEPS[step], requests };
    const note = step === "authorization" && attempt?.url ? describe(new URL(attempt.url)) : undefined;
    if (step === failed?.step) return [{ ...view, outcome: "failed", note: failed.failure.message }];
    if (index === reached && (busy || note)) return [{ ...view, outcome: busy ? "waiting" : "skipped", note }];
    if (note || requests.some(({ response }) => response && response.status < 300))
      return [{ ...view, outcome: "done", note }];
    if (requests.length > 0) return [{ ...view, outcome: "skipped", note: "No usable answer came." }];
    return step === "registration" && attempt
      ? [{ ...view, outcome: "skipped", note: "Loupe has a client id, or needs none." }]
      : [];
  });
  const refusal = log.exchangeOf(attempt?.challenge.seq);
  if (!attempt || !refusal) return steps;
  const requests = refusal.http.filter(({ request }) => request.seq === attempt.challenge.seq);
  const note = attempt.challenge.header ?? undefined;
  return [{ title: "challenge", outcome: "done", note, requests }, ...steps];
}

function describe({ origin, pathname, searchParams }: URL): string {
  const asked = ["client_id", "scope", "resource"].filter((name) => searchParams.has(name));
  return [origin + pathname, ...asked.map((name) => `${name}=${searchParams.get(name)}`)].join(" · ");
}
