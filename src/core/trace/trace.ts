import type { Finding } from "../base/finding";
import { CONNECTION_ALLOWANCE, MAX_TRACE_MEMORY_BYTES } from "../base/limits";
import { byteLength } from "../base/text";
import type { FrameEvent, TraceEvent, Unstamped } from "./events";
import type { Exchange } from "./exchange";
import { Log } from "./log";

/** Smaller frames are always kept: dropping them would free next to nothing. */
export const DROPPABLE_LENGTH = 2048;

/** Everything that happened with one server, in order. It only grows, and outlives any connection. */
export class Trace {
  readonly events: TraceEvent[] = [];
  readonly log = new Log();
  /** How many frames have lost their text to the memory cap. */
  droppedFrames = 0;
  allowance = CONNECTION_ALLOWANCE;
  /** Fetches a dropped frame's text from wherever the trace is recorded. */
  reload?: (seq: number) => Promise<string | undefined>;
  private readonly listeners = new Set<(event: TraceEvent) => void>();
  /** Oldest first. */
  private readonly droppable = new Set<FrameEvent>();
  private readonly origin = performance.now();
  private heldLength = 0;
  private used = { events: 0, text: 0 };

  constructor(
    public startedAt = Date.now(),
    private readonly memoryCap = MAX_TRACE_MEMORY_BYTES,
  ) {}

  /** Milliseconds since the trace began. */
  now(): number {
    return Math.round((performance.now() - this.origin) * 100) / 100;
  }

  append<Body extends Unstamped>(body: Body): Body & { seq: number; t: number } {
    const event = { seq: (this.events.at(-1)?.seq ?? -1) + 1, t: this.now(), ...body };
    this.add(event);
    return event;
  }

  /** Adds an event that already has its number and time. */
  add(event: TraceEvent): void {
    this.events.push(event);
    const rowsBefore = this.log.exchanges.length;
    this.log.add(event);
    const isDroppable = event.type === "frame" && event.text.length >= DROPPABLE_LENGTH;
    // A batch counts by its messages.
    this.used.events += Math.max(1, this.log.exchanges.length - rowsBefore);
    const isCharged = !isDroppable && this.log.exchangeOf(event.seq)?.kind !== "model";
    if (isCharged && "text" in event && typeof event.text === "string") this.used.text += event.text.length;
    for (const listener of this.listeners) listener(event);
    if (isDroppable) this.hold(event);
  }

  /** Whether the server has sent all that it may. Connections end then, or an endless stream would fill the memory. */
  get isFull(): boolean {
    return this.used.events > this.allowance.events || this.used.text > this.allowance.text;
  }

  /** For when the user asks to go on. */
  renewAllowance(): void {
    this.used = { events: 0, text: 0 };
  }

  report(finding: Finding, about?: number): void {
    this.append({ type: "finding", finding, about });
  }

  subscribe(listener: (event: TraceEvent) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Brings back the text of an exchange's dropped frames, at the cost of others. */
  async restore({ request, response }: Exchange): Promise<void> {
    for (const event of [request?.event, response?.event]) {
      const text = event?.dropped === undefined ? undefined : await this.reload?.(event.seq);
      if (event?.dropped === undefined || text === undefined) continue;
      Object.assign(event, { text, dropped: undefined });
      this.droppedFrames--;
      this.hold(event);
    }
  }

  private hold(event: FrameEvent) {
    this.droppable.add(event);
    this.heldLength += event.text.length;
    for (const oldest of this.droppable) {
      if (this.heldLength <= this.memoryCap || oldest === event) return;
      this.droppable.delete(oldest);
      this.droppedFrames++;
      this.heldLength -= oldest.text.length;
      oldest.dropped = byteLength(oldest.text);
      oldest.text = "";
    }
  }
}
