/** Firefox lays out no box taller than 17.8 million pixels, and Chromium none above 33.5 million. */
const MAX_HEIGHT = 15_000_000;
const OVERSCAN = 8;

/** `header` is the height of what sticks above the rows, inside the scrolling box. */
export type RowList = { count: number; rowHeight: number; header?: number };
export type Viewport = { scrollTop: number; height: number };

/** Which rows of one height to draw, and where. A list too tall for a browser scrolls faster than its scroll bar. */
export function rowWindow({ count, rowHeight, header = 0 }: RowList, { scrollTop, height }: Viewport) {
  const fullHeight = header + count * rowHeight;
  const totalHeight = Math.min(fullHeight, MAX_HEIGHT);
  const room = Math.max(0, totalHeight - height);
  const speed = fullHeight > totalHeight ? (fullHeight - height) / room : 1;
  const top = Math.min(Math.max(scrollTop, 0), room);
  const offset = Math.round(top * speed);
  const first = Math.floor(offset / rowHeight);
  const last = Math.min(count - 1, Math.ceil((offset + Math.max(0, height - header)) / rowHeight) - 1);
  const from = Math.max(0, first - OVERSCAN);
  const length = height > 0 ? Math.min(count, last + 1 + OVERSCAN) - from : 0;
  return {
    totalHeight,
    /** The first and the last row in view. */
    first,
    last,
    drawn: Array.from({ length }, (_, slot) => ({
      index: from + slot,
      top: header + (from + slot) * rowHeight - offset + top,
    })),
    /** The nearest `scrollTop` at which a row is wholly in view. */
    scrollTopFor(index: number): number {
      const least = Math.ceil((header + (index + 1) * rowHeight - height) / speed);
      return Math.min(Math.max(top, least), Math.floor((index * rowHeight) / speed));
    },
  };
}
