import { useCallback, useState } from "react";
import { loadFailed, type Finding } from "../../../core/base/finding";
import { Pace } from "../../../core/base/wait";
import { estimateTokens } from "../../../core/content/tokens";
import { rankCosts, sentToModel, type ToolCosts } from "../../../core/features/advice/cost";
import { printJson } from "../../../core/json/print";
import type { JsonObject } from "../../../core/json/value";
import { askWorker } from "../../kit/ask-worker";
import { useAsync } from "../../kit/use-async";

async function mapDefinitions<T>(
  tools: JsonObject[],
  change: (sent: JsonObject) => T,
  signal: AbortSignal,
): Promise<T[]> {
  const pace = new Pace();
  const results: T[] = [];
  for (const tool of tools) {
    if (pace.isDue) await pace.rest();
    if (signal.aborted) break;
    results.push(change(sentToModel(tool)));
  }
  return results;
}

/** In a worker, since the tokenizer's tables take long to load. */
async function countExactly(tools: JsonObject[], signal: AbortSignal): Promise<number[]> {
  const texts = await mapDefinitions(tools, (sent) => printJson(sent), signal);
  const worker = new Worker(new URL("./tokenizer.worker.ts", import.meta.url), { type: "module" });
  return (await askWorker<number[]>(worker, "the tokenizer", texts, signal)) ?? [];
}

export type Costs = ToolCosts & { isExact: boolean; isCounting: boolean; problem?: Finding; count: () => void };

/** The tools' tokens: estimated, and counted with a real tokenizer once the user asks for that. */
export function useCosts(tools: JsonObject[]): Costs | undefined {
  const [requests, setRequests] = useState(0);
  const estimated = useAsync(
    useCallback(async (signal) => rankCosts(tools, await mapDefinitions(tools, estimateTokens, signal)), [tools]),
  );
  const counted = useAsync(
    useCallback(
      async (signal): Promise<{ costs?: ToolCosts; problem?: Finding } | undefined> =>
        requests === 0
          ? undefined
          : countExactly(tools, signal).then(
              (counts) => ({ costs: rankCosts(tools, counts) }),
              (error: unknown) => ({ problem: loadFailed(error).finding }),
            ),
      [tools, requests],
    ),
  );
  const costs = counted?.costs ?? estimated;
  const count = () => setRequests(requests + 1);
  return (
    costs && {
      ...costs,
      isExact: Boolean(counted?.costs),
      isCounting: requests > 0 && !counted,
      problem: counted?.problem,
      count,
    }
  );
}
