import type { Verdict } from "../../core/trace/file/html";
import type { Trace } from "../../core/trace/trace";

/**
 * Copies a run's events into the session's trace, and returns what tells where its latest request is there. `--record`
 * writes each event as soon as it is added, so the copy may then let go of its bodies, which no cap on memory covers.
 */
function recordRun(run: Trace, recorded: Trace, keepsBodies: boolean): () => number | undefined {
  let latest: number | undefined;
  const places = new Map<number, number>();
  const placeOf = (seq: number) => places.get(seq) ?? 0;
  run.subscribe((event) => {
    const copy = { ...event, seq: (recorded.events.at(-1)?.seq ?? -1) + 1, t: recorded.now() };
    places.set(event.seq, copy.seq);
    if ("http" in copy && copy.http !== undefined) copy.http = placeOf(copy.http);
    if (copy.type === "finding") {
      copy.finding = { ...copy.finding, evidence: copy.finding.evidence.map(placeOf) };
      if (copy.about !== undefined) copy.about = placeOf(copy.about);
    }
    recorded.add(copy);
    if (copy.type === "http-request") latest = copy.seq;
    if (keepsBodies) return;
    if (copy.type === "http-request") copy.body = undefined;
    else if (copy.type === "http-body") copy.text = "";
    else if (copy.type === "http-end") copy.answer = undefined;
  });
  return () => latest;
}

/** Puts an eval's runs in the session's trace, and knows where each is. */
export class RunLog {
  /** For each row of the results, the last request of each run, which holds its whole conversation. */
  readonly links: Verdict["links"][] = [];
  private readonly latest = new WeakMap<Trace, () => number | undefined>();

  constructor(
    private readonly trace: Trace,
    private readonly keepsBodies: boolean,
  ) {}

  follow(run: Trace): void {
    this.latest.set(run, recordRun(run, this.trace, this.keepsBodies));
  }

  link(run: Trace, row: number, passed: boolean): void {
    const links = (this.links[row] ??= []);
    const seq = this.latest.get(run)?.();
    if (seq !== undefined) links.push({ label: `Run ${links.length + 1}`, seq, failed: !passed });
  }
}
