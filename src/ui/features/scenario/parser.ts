import { useCallback, useMemo } from "react";
import { Failure, loadFailed, messageOf, type Finding } from "../../../core/base/finding";
import { sleep } from "../../../core/base/wait";
import { loadScenario, type LoadedScenario } from "../../../core/features/scenario/load";
import type { Syntax } from "../../../core/features/scenario/model";
import { convertScenario } from "../../../core/features/scenario/write";
import { tryParseJson } from "../../../core/json/parse";
import { askWorker } from "../../kit/ask-worker";
import { useAsync } from "../../kit/use-async";
import type { ParserJob } from "./parser.worker";

/** From here on, parsing YAML holds the page long enough to be felt. */
const isLong = (text: string) => text.length >= 100_000;
const TYPING_PAUSE_MS = 200;
const BLANK: LoadedScenario = { problems: [], warnings: [] };

async function inWorker(job: ParserJob, signal?: AbortSignal): Promise<string> {
  const worker = new Worker(new URL("./parser.worker.ts", import.meta.url), { type: "module" });
  const answer = await askWorker<string | Finding>(worker, "the scenario's parser", job, signal).catch(
    (error: unknown) => Promise.reject(loadFailed(error)),
  );
  if (typeof answer === "object") throw new Failure(answer);
  return answer ?? "";
}

export const converted = async (text: string, syntax: Syntax): Promise<string> =>
  isLong(text) ? inWorker({ text, syntax }) : convertScenario(text, syntax);

async function loadIfLong(text: string, signal: AbortSignal): Promise<LoadedScenario | undefined> {
  if (!isLong(text)) return undefined;
  await sleep(TYPING_PAUSE_MS, signal);
  if (signal.aborted) return undefined;
  return inWorker({ text }, signal).then(
    (json) => tryParseJson(json) as LoadedScenario | undefined,
    (error: unknown) => ({ problems: [{ line: 1, message: messageOf(error) }], warnings: [] }),
  );
}

/** A long text has neither a scenario nor problems until it has been read. */
export function useLoaded(text: string): LoadedScenario {
  const short = useMemo(() => (isLong(text) || text.trim() === "" ? BLANK : loadScenario(text)), [text]);
  const load = useCallback((signal: AbortSignal) => loadIfLong(text, signal), [text]);
  const long = useAsync(load);
  return long ?? short;
}
