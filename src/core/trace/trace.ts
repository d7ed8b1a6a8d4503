import type { Finding } from "../finding";
import { MAX_TRACE_MEMORY_BYTES } from "../limits";
import { byteLength } from "../text";
import type { FrameEvent, TraceEvent, Unstamped } from "./events";
import { Log } from "./log";

/** Smaller frames are always kept: dropping them would free next to nothing. */
const DROPPABLE_LENGTH = 2048;

/** Everything that happened with one server, in order. It only grows, and outlives any connection. */
export class Trace {
  readonly events: TraceEvent[] = [];
  readonly log = new Log();
  /** How many frames have lost their text to the memory cap. */
  droppedFrames = 0;
  private readonly listeners = new Set<(event: TraceEvent) => void>();
  private readonly droppable: FrameEvent[] = [];
  private readonly origin = performance.now();
  private heldLength = 0;

  constructor(
    readonly startedAt = Date.now(),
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
    this.log.add(event);
    for (const listener of this.listeners) listener(event);
    if (event.type === "frame" && event.text.length >= DROPPABLE_LENGTH) this.hold(event);
  }

  report(finding: Finding, about?: number): void {
    this.append({ type: "finding", finding, about });
  }

  subscribe(listener: (event: TraceEvent) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  private hold(event: FrameEvent) {
    this.droppable.push(event);
    this.heldLength += event.text.length;
    while (this.heldLength > this.memoryCap) {
      const oldest = this.droppable[this.droppedFrames];
      if (!oldest || oldest === event) return;
      this.droppedFrames++;
      this.heldLength -= oldest.text.length;
      oldest.dropped = byteLength(oldest.text);
      oldest.text = "";
    }
  }
}
