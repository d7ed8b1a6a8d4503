import { use, useEffect, useState } from "react";
import type { AnswerContext } from "../../core/checks/answer";
import { messageOf, type Finding } from "../../core/finding";
import type { Exchange } from "../../core/trace/exchange";
import { Lean } from "../kit/lean";
import { useTab } from "../tab/context";

/** Without this, a message whose checks did not load would pass for a clean one. */
const unchecked = (error: unknown): Finding[] => [
  {
    id: "loupe/unchecked",
    severity: "warning",
    message: `This message could not be checked: ${messageOf(error)}`,
    fix: "Check the connection to the page's host, then reload.",
    evidence: [],
    source: "loupe",
  },
];

/** What the log found as the frames came, then what the slower checks find once they have loaded. */
export function useFindings(exchange: Exchange | undefined, { first, outputSchema }: AnswerContext = {}): Finding[] {
  const [checked, setChecked] = useState<{ exchange: Exchange; findings: Finding[] }>();
  const lean = use(Lean);
  const response = exchange?.response;
  useEffect(() => {
    if (lean || !exchange || !response) return undefined;
    let current = true;
    void import("../../core/checks/answer")
      .then(({ answerFindings }) => answerFindings(exchange, { first, outputSchema }))
      .catch(unchecked)
      .then((findings) => current && setChecked({ exchange, findings }));
    return () => void (current = false);
  }, [lean, exchange, response, first, outputSchema]);
  return [...(exchange?.findings ?? []), ...(checked && checked.exchange === exchange ? checked.findings : [])];
}

/** Adds what the specification's rules say of a row. Their version of a finding has its link, so it takes the place. */
export function useRuleFindings(exchange: Exchange, known: Finding[]): Finding[] {
  const { trace } = useTab().session;
  const [ruled, setRuled] = useState<{ exchange: Exchange; findings: Finding[] }>();
  const { status } = exchange;
  useEffect(() => {
    if (import.meta.env.MODE === "embed") return undefined;
    const stop = new AbortController();
    void import("../../core/checks/passive")
      .then(({ rowFindings }) => rowFindings(trace, exchange, stop.signal))
      .catch(unchecked)
      .then((findings) => stop.signal.aborted || setRuled({ exchange, findings }));
    return () => stop.abort();
  }, [trace, exchange, status]);
  const findings = ruled?.exchange === exchange ? ruled.findings : [];
  return [...known.filter(({ id }) => !findings.some((finding) => finding.id === id)), ...findings];
}
