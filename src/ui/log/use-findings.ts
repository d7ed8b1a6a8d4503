import { use, useEffect, useState } from "react";
import type { AnswerContext } from "../../core/checks/answer";
import type { Finding } from "../../core/finding";
import type { Exchange } from "../../core/trace/exchange";
import { Lean } from "../kit/lean";

/** What the log found as the frames came, then what the slower checks find once they have loaded. */
export function useFindings(exchange: Exchange | undefined, { first, outputSchema }: AnswerContext = {}): Finding[] {
  const [checked, setChecked] = useState<{ exchange: Exchange; findings: Finding[] }>();
  const lean = use(Lean);
  const response = exchange?.response;
  useEffect(() => {
    if (lean || !exchange || !response) return undefined;
    let current = true;
    import("../../core/checks/answer")
      .then(({ answerFindings }) => answerFindings(exchange, { first, outputSchema }))
      .then((findings) => current && setChecked({ exchange, findings }), reportError);
    return () => void (current = false);
  }, [lean, exchange, response, first, outputSchema]);
  return [...(exchange?.findings ?? []), ...(checked && checked.exchange === exchange ? checked.findings : [])];
}
