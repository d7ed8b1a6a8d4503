import { onAbort } from "../../core/base/wait";

/** Gives a worker one job, and ends it after its answer. There is no answer once the signal has aborted. */
export function askWorker<Answer>(worker: Worker, name: string, job: unknown, signal?: AbortSignal) {
  return new Promise<Answer | undefined>((resolve, reject) => {
    onAbort(signal, () => resolve(undefined));
    worker.onmessage = ({ data }: MessageEvent<Answer>) => resolve(data);
    worker.onerror = () => reject(new Error(`${name} did not start.`));
    worker.postMessage(job);
  }).finally(() => worker.terminate());
}
