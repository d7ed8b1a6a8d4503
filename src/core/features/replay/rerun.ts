import { answerOf } from "../../client/answer";
import type { Session } from "../../client/session";
import { toFailure } from "../../base/finding";
import type { Difference } from "../../json/diff";
import { printJson } from "../../json/print";
import { at, isObject, type Json } from "../../json/value";
import { isHandshake } from "../../base/spec/revisions";
import { paced } from "../../base/work";
import { MASK } from "../../secrets";
import type { Trace } from "../../trace/trace";
import { differencesFrom } from "./match";
import { findRequests, lastRequestOf, type RecordedRequest } from "./requests";

export type Rerun = {
  verdict: "same" | "changed" | "new" | "failed";
  differences: Difference[];
  /** The request in the live server's trace. */
  seq?: number;
  failure?: string;
};

/** These belong to the recorded connection, and would disturb the live one. */
const HOUSEKEEPING = /^(subscriptions\/|events\/(?!list$)|tasks\/|logging\/|resources\/(un)?subscribe$)/;
const ENVELOPE = { _meta: undefined, resultType: undefined, ttlMs: undefined, cacheScope: undefined };

/** The requests of a trace that can be sent again. Each makes its own rounds of input and polls its own task. */
export const rerunnable = async (trace: Trace): Promise<RecordedRequest[]> =>
  (await paced(findRequests(trace))).filter(
    ({ continues, exchange: { method } }) => !continues && !isHandshake(method) && !HOUSEKEEPING.test(method),
  );

export const isRedacted = ({ params }: RecordedRequest): boolean => printJson(params).includes(MASK);

/** As the specification has it, a tool may destroy things unless it says otherwise. */
export const mayDestroy = (tool: Json | undefined): boolean =>
  at(tool, "annotations", "readOnlyHint") !== true && at(tool, "annotations", "destructiveHint") !== false;

const comparable = ({ result, error }: { result?: Json; error?: Json }): Json => ({
  result: isObject(result) ? { ...result, ...ENVELOPE } : result,
  error,
});

/** Sends a recorded request to a live server, and compares the answers. */
export async function rerun(original: RecordedRequest, session: Session, signal: AbortSignal): Promise<Rerun> {
  let seq: number | undefined;
  try {
    const reply = await session.call(original.exchange.method, original.params, {
      signal,
      onSent: (sent) => (seq = sent.seq),
    });
    const recorded = answerOf(original.exchange, lastRequestOf(original).exchange);
    if (!recorded) return { verdict: "new", differences: [], seq };
    const differences = differencesFrom(comparable(recorded), comparable(reply));
    return { verdict: differences.length > 0 ? "changed" : "same", differences, seq };
  } catch (error) {
    return { verdict: "failed", differences: [], seq, failure: toFailure(error).message };
  }
}
