import { violation } from "../../base/catalogue/requirements";
import type { Finding } from "../../base/finding";
import type { Verdict } from "../../client/protocol/extension";
import { reveal } from "../advice/hidden-text";
import { ruleOutcome, type RuleOutcome } from "./outcome";

const WEIGHTS = { passed: 0, unjudged: 1, failed: 2 };

/** An extension's verdict as a finding, if it is a failure. */
export function findingOf(verdict: Verdict, revision: string | undefined): Finding[] {
  const { status, message = "", evidence, item } = verdict;
  return status === "failed" ? [{ ...violation(verdict, revision, reveal(message), evidence), item }] : [];
}

/** What an extension's verdicts add to a check. Each rule fares as its worst one. */
export function partOf(
  verdicts: Verdict[],
  revision: string | undefined,
): { findings: Finding[]; outcomes: RuleOutcome[] } {
  const worstLast = verdicts.toSorted((a, b) => WEIGHTS[a.status] - WEIGHTS[b.status]);
  return {
    findings: verdicts.flatMap((verdict) => findingOf(verdict, revision)),
    outcomes: [...new Map(worstLast.map((verdict) => [verdict.id, verdict])).values()].map(({ id, status, message }) =>
      ruleOutcome(id, status, status === "unjudged" ? message && reveal(message) : undefined),
    ),
  };
}
