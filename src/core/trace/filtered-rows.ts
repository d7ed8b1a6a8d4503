import type { TraceEvent } from "./events";
import type { Exchange } from "./exchange";
import type { Log } from "./log";

/** The rows of a log that pass a test, found a slice of time at once and kept up to date as the log changes. */
export class FilteredRows {
  rows: Exchange[] = [];
  private next: number;
  private readonly changed = new Set<Exchange>();

  constructor(
    private readonly log: Log,
    private readonly test: (exchange: Exchange) => boolean,
    private readonly from = 0,
  ) {
    this.next = from;
  }

  get isDone(): boolean {
    return this.next >= this.log.exchanges.length && this.changed.size === 0;
  }

  /** An event may change a row that has been judged already. */
  notice({ seq }: TraceEvent): void {
    for (let index = 0, row; (row = this.log.exchangeOf(seq, index)); index++) {
      if (row.index >= this.from && row.index < this.next) this.changed.add(row);
    }
  }

  /** Works for about this long at most. `rows` is then a new array. */
  advance(ms: number): void {
    if (this.isDone) return;
    const deadline = performance.now() + ms;
    const rows = (this.rows = [...this.rows]);
    for (const row of this.changed) {
      const before = rows.findLastIndex(({ index }) => index <= row.index);
      const isListed = rows[before] === row;
      if (this.test(row) === isListed) continue;
      if (isListed) rows.splice(before, 1);
      else rows.splice(before + 1, 0, row);
    }
    this.changed.clear();
    // Reading the clock costs more than testing a small row.
    for (let unclocked = 0, row; (row = this.log.exchanges[this.next]);) {
      this.next++;
      if (this.test(row)) rows.push(row);
      if ((unclocked += row.bytes + 100) < 100_000) continue;
      if (performance.now() > deadline) return;
      unclocked = 0;
    }
  }
}
