import { Pace } from "./wait";

/** Long work that yields wherever it may pause, so that one function serves both those who can wait and those who cannot. */
export type Work<Result> = Generator<void, Result, void>;

export function atOnce<Result>(work: Work<Result>): Result {
  for (let step = work.next(); ; step = work.next()) if (step.done) return step.value;
}

/** Pauses for input and painting. */
export async function paced<Result>(work: Work<Result>): Promise<Result> {
  const pace = new Pace();
  for (let step = work.next(); ; step = work.next()) {
    if (step.done) return step.value;
    if (pace.isDue) await pace.rest();
  }
}
