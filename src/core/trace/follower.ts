import { Pace } from "../base/wait";
import type { Exchange } from "./exchange";
import type { MessageRef } from "./messages";
import { isProbeRow } from "./probe-trace";
import type { Trace } from "./trace";

const BUSY_MS = 8;

/** Shows `take` each message between the client and the server, with its row: once, in order and only when asked. */
export abstract class Follower {
  private read = 0;

  constructor(readonly trace: Trace) {}

  /** The message is not parsed yet, since its row's method rules most out. */
  protected abstract take(row: Exchange, message: MessageRef): void;

  catchUp(): void {
    while (this.read < this.trace.events.length) this.step();
  }

  /** Reads to what is the end now, so that a flood cannot keep it. */
  async catchUpInSlices(signal?: AbortSignal): Promise<void> {
    const pace = new Pace(BUSY_MS);
    for (const end = this.trace.events.length; this.read < end && !signal?.aborted;) {
      this.step();
      if (pace.isDue) await pace.rest();
    }
  }

  private step() {
    const event = this.trace.events[this.read++];
    if (event?.type !== "frame" || event.channel) return;
    for (let index = 0, row; (row = this.trace.log.exchangeOf(event.seq, index)); index++)
      if (!isProbeRow(row)) this.take(row, { event, index });
  }
}
