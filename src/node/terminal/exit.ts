import { constants } from "node:os";
import { COMMON } from "../../core/base/catalogue/common";
import { Failure, toFailure, type Finding } from "../../core/base/finding";
import { flush } from "./print";

export const EXIT = { ok: 0, failed: 1, usage: 2, unreachable: 3 } as const;

export const EXIT_MEANINGS = {
  [EXIT.ok]: "all went well",
  [EXIT.failed]: "an error from the server, a timeout, or an error finding",
  [EXIT.usage]: "wrong usage, or an unreadable file",
  [EXIT.unreachable]: "could not connect or sign in, or lost the connection",
  "130, 143": "interrupted by Ctrl+C or SIGTERM",
};

/** A failure to connect or sign in, or a connection that was lost. */
export class Unreachable extends Failure {}

export const usageError = (message: string, fix: string): Failure => COMMON.failure("input/usage", message, fix);

export function exitCodeOf(error: unknown): number {
  const { id, source } = toFailure(error).finding;
  if (COMMON.has(id, "usage")) return EXIT.usage;
  if (error instanceof Unreachable) return EXIT.unreachable;
  return source === "input" && !COMMON.has(id, "abandoned") ? EXIT.usage : EXIT.failed;
}

export const exitCodeFor = (findings: Finding[]): number =>
  findings.some(({ severity }) => severity === "error") ? EXIT.failed : EXIT.ok;

/** Ends the process once all output has been taken, however slowly a pipe reads it. */
export async function exit(code: number): Promise<never> {
  await flush();
  process.exit(code);
}

/** Takes over Ctrl+C and its kin. Resolves with the usual status for the first; a second ends the process at once. */
export function interruption(): Promise<number> {
  let interrupted = false;
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
      process.on(signal, () => {
        const code = 128 + constants.signals[signal];
        if (interrupted) process.exit(code);
        interrupted = true;
        resolve(code);
      });
    }
  });
}
