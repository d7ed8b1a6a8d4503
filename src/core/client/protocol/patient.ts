import { Failure, toFailure } from "../../base/finding";
import { sleep } from "../../base/wait";
import { httpStatusOf } from "../../trace/exchange";
import { backoffMs, isTransientStatus } from "../../transport/retry";
import type { Client } from "./client";
import type { Reply } from "./rpc";

const MAX_TRIES = 3;

/** Whether the way to the server failed, and not the server or the user. */
export const wasCut = ({ finding }: Failure): boolean => finding.source === "network" || finding.source === "browser";

/** For a poll. Asking changes nothing, so one request that goes wrong on the way does not end what is doing well. */
export async function askPatiently(client: Client, ask: () => Promise<Reply>, signal: AbortSignal): Promise<Reply> {
  for (let tries = 1; ; tries++) {
    const answer = await ask().catch(toFailure);
    const isFailure = answer instanceof Failure;
    const exchange = isFailure ? client.rpc.trace.log.exchangeOf(answer.finding.evidence[0]) : answer.exchange;
    if (tries < MAX_TRIES && ((isFailure && wasCut(answer)) || isTransientStatus(httpStatusOf(exchange))))
      await sleep(backoffMs(tries), signal);
    else if (isFailure) throw answer;
    else return answer;
  }
}
