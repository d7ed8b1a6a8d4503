import { useEffect, useState } from "react";

type Work<Result> = (signal: AbortSignal) => Promise<Result>;

/**
 * What `work` gives, or undefined until it has. It runs again when its identity changes, and what an earlier one gave
 * is never returned for a later one. It must not reject.
 */
export function useAsync<Result>(work: Work<Result>): Result | undefined {
  const [done, setDone] = useState<{ work: Work<Result>; result: Result }>();
  useEffect(() => {
    const stop = new AbortController();
    work(stop.signal).then((result) => stop.signal.aborted || setDone({ work, result }), reportError);
    return () => stop.abort();
  }, [work]);
  return done?.work === work ? done.result : undefined;
}
