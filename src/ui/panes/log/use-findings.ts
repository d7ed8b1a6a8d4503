import { useCallback } from "react";
import type { AnswerContext } from "../../../core/features/checks/answer";
import { messageOf, type Finding } from "../../../core/base/finding";
import { sleep } from "../../../core/base/wait";
import type { Exchange } from "../../../core/trace/exchange";
import { useAsync } from "../../kit/use-async";
import { useTab } from "../../state/tab/context";
import { useAdditions } from "../../state/tab/slot";
import { COMMON } from "../../../core/base/catalogue/common";

/** Lets an answer be drawn before the code that checks it is run. */
const PAINT_MS = 30;

/** Without this, a message whose checks did not load would pass for a clean one. */
const unchecked = (error: unknown): Finding[] => [
  COMMON.finding(
    "loupe/unchecked",
    `This message could not be checked: ${messageOf(error)}`,
    "Check the connection to the page's host, then reload.",
  ),
];

/** What the log found as the frames came, then what the slower checks find once they have loaded. */
export function useFindings(exchange: Exchange | undefined, { first, outputSchema }: AnswerContext = {}): Finding[] {
  const [checkAnswer] = useAdditions("checkAnswer");
  const response = exchange?.response;
  const check = useCallback(async () => {
    if (!exchange || !response) return undefined;
    await sleep(PAINT_MS);
    return checkAnswer?.(exchange, { first, outputSchema }).catch(unchecked);
  }, [checkAnswer, exchange, response, first, outputSchema]);
  return [...(exchange?.findings ?? []), ...(useAsync(check) ?? [])];
}

/** Adds what the specification's rules say of a row. Their version of a finding has its link, so it takes the place. */
export function useRuleFindings(exchange: Exchange, known: Finding[]): Finding[] {
  const { trace } = useTab().session;
  const [checkRow] = useAdditions("checkRow");
  const { status } = exchange;
  const check = useCallback(
    async (signal: AbortSignal) => checkRow?.(trace, exchange, signal).catch(unchecked),
    // oxlint-disable-next-line react-hooks/exhaustive-deps -- an exchange changes in place, as its status tells
    [checkRow, trace, exchange, status],
  );
  const findings = useAsync(check) ?? [];
  return [...known.filter(({ id }) => !findings.some((finding) => finding.id === id)), ...findings];
}
