export const MAX_FRAME_BYTES = 64_000_000;
/** From here on, handling a frame takes long enough to be felt. */
export const LARGE_FRAME_LENGTH = 1_000_000;
export const MAX_DEPTH = 512;
export const MAX_BATCH_MESSAGES = 1000;
export const MAX_PAGES = 10_000;
/** What one trace keeps in memory. Past it, the text of the oldest large frames is dropped and marked. */
export const MAX_TRACE_MEMORY_BYTES = 128_000_000;
export const MAX_TRACE_FILE_BYTES = 1_000_000_000;
export const MAX_TRACE_FILE_EVENTS = 2_000_000;
/** What a connection may add to a trace before it is ended: events, and text that cannot be dropped. */
export type Allowance = { events: number; text: number };
export const CONNECTION_ALLOWANCE: Allowance = { events: 500_000, text: 128_000_000 };
/** A browser keeps a row in half the memory that Node does, and somebody may be watching a long session. */
export const PAGE_ALLOWANCE: Allowance = { events: 1_100_000, text: 256_000_000 };
