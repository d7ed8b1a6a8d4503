import type { StreamFacts } from "./events";

/** Notes what an event stream says beside its messages, for the event that records its end. */
export class StreamNotes {
  readonly facts: StreamFacts = {};
  private isFirst = true;

  event(id: string | undefined, data: string): void {
    if (id) this.facts.primed ??= this.isFirst && data === "";
    this.isFirst = false;
  }

  retry(ms: number): void {
    if (Number.isSafeInteger(ms)) this.facts.retryMs = ms;
  }
}
