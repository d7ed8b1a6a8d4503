import { existsSync } from "node:fs";
import type { ServerConfig } from "../../../core/client/settings/config";
import { notConnected } from "../../../core/client/protocol/failures";
import { Session } from "../../../core/client/session";
import { Failure, type Finding } from "../../../core/base/finding";
import { Trace } from "../../../core/trace/trace";
import { sleep } from "../../../core/base/wait";
import { nodeNetwork } from "../../network/network";
import { reportActivity } from "../../terminal/activity";
import { exit, interruption, Unreachable } from "../../terminal/exit";
import type { SessionFlags } from "../flags/target";
import { offerSignIn } from "./sign-in";
import { canRedraw } from "../../terminal/print";
import { loginsPath } from "../logins/path";
import { answerQuestions } from "./questions";
import { resolveTarget } from "./target";

type SessionOptions = SessionFlags & {
  /** Lets a running task end by itself on Ctrl+C, within `graceMs`. */
  onInterrupt?: (status: number) => void;
  graceMs?: number;
  /** Puts the server's questions to the user, if there is a terminal. */
  asks?: boolean;
  /** Whether a terminal shows long work. The default is that it does, unless `quiet`. */
  showsProgress?: boolean;
  /** Leaves aside what `login` has kept. */
  signsInAnew?: boolean;
  /** Runs in place of the task when no connection is made. The command still fails. */
  onUnreachable?: (session: Session, finding: Finding) => Promise<void>;
};

type Task<Result> = (session: Session) => Promise<Result>;

/** `withSession` for the server that TARGET and the flags name. */
export const withTarget = async <Result>(target: string | undefined, flags: SessionOptions, task: Task<Result>) =>
  withSession(await resolveTarget(target, flags), flags, task);

/** The one place where a command connects. The server is let go afterwards, also on a failure or Ctrl+C. */
export async function withSession<Result>(given: ServerConfig, flags: SessionOptions, task: Task<Result>) {
  const { onInterrupt, graceMs = 1000, showsProgress = !flags.quiet } = flags;
  const session = new Session(new Trace(), false);
  const mayBeKept = !flags.signsInAnew && existsSync(loginsPath());
  const login = mayBeKept ? await (await import("../logins/kept")).lendLogin(session.auth, given) : undefined;
  const config = login ? { ...given, oauth: login.settings } : given;
  if (flags.record !== undefined)
    (await import("../../record/recorder")).recordTrace(session.trace, flags.record, config, flags.keepSecrets);
  if (!flags.quiet) reportActivity(session);
  const progress = showsProgress && canRedraw() ? await import("../../terminal/progress") : undefined;
  const stopProgress = progress?.showProgress(session);
  answerQuestions(session, flags.asks);
  // Some servers take an empty list of roots to mean that they may touch nothing.
  const capabilities = { ...config.capabilities, roots: config.roots.length > 0 };

  async function work() {
    await offerSignIn(session, config, flags);
    await session.connect({ ...config, capabilities }, nodeNetwork(config.tls));
    const { client, failure = notConnected() } = session.state.getState();
    if (!client) {
      await flags.onUnreachable?.(session, failure.finding);
      throw new Unreachable(failure.finding);
    }
    return task(session).catch((error: unknown) => {
      throw error instanceof Failure && isUnreachable(session, error.finding) ? new Unreachable(error.finding) : error;
    });
  }

  const working = work().then((result) => ({ result }));
  const interrupted = interruption().then<number | { result: Result }>((status) => {
    if (!onInterrupt || !session.state.getState().client) return status;
    onInterrupt(status);
    return Promise.race([working, sleep(graceMs).then(() => status)]);
  });
  const outcome = await Promise.race([working, interrupted]).finally(async () => {
    stopProgress?.();
    await session.disconnect();
    await login?.keepNewSignIn();
  });
  return typeof outcome === "number" ? exit(outcome) : outcome.result;
}

/** What the log holds against the server. A refusal that a sign-in has answered is how OAuth begins, and no fault. */
export function loggedFindings({ trace, auth }: Session): Finding[] {
  const answered: Finding["id"][] = auth.state.getState().grant ? ["http/unauthorized", "http/forbidden"] : [];
  return trace.log.exchanges
    .flatMap(({ kind, findings }) => (kind === "model" ? [] : findings))
    .filter(({ id }) => !answered.includes(id));
}

/** Whether a failure after connecting means that the server is gone, or wants a sign-in. */
export function isUnreachable(session: Session, { source, evidence }: Pick<Finding, "source" | "evidence">): boolean {
  const statuses = evidence.map((seq) => session.trace.log.exchangeOf(seq)?.http.at(-1)?.response?.status);
  const refused = statuses.includes(401) || statuses.includes(403);
  const signInFailed = session.auth.state.getState().failed !== undefined;
  return refused || signInFailed || source === "network" || session.state.getState().status === "failed";
}
