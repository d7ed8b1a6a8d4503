import { Pace } from "../../base/wait";
import type { TraceEvent } from "../events";
import type { Exchange } from "../exchange";
import type { Redactor } from "../redact/redactor";
import type { Trace } from "../trace";
import { eventLine, headerLine, type TraceInfo } from "./format";

/** The events that some rows are made of, with the HTTP requests that their frames came in. */
function eventsOfRows({ events, log }: Trace, rows: readonly Exchange[]): TraceEvent[] {
  const chosen = new Set(rows);
  const requests = new Set(rows.flatMap(({ http }) => http.map(({ request }) => request.seq)));
  const frames = new Set(rows.flatMap(({ request, response }) => [request?.event, response?.event]));
  return events.filter((event) => {
    if (event.type === "frame") return frames.has(event);
    if (event.type === "http-request") return requests.has(event.seq);
    if (event.type !== "sse" && "http" in event) return requests.has(event.http);
    const exchange = log.exchangeOf(event.seq);
    return exchange !== undefined && chosen.has(exchange);
  });
}

/** `stored` is for the reader of a file to say, and is no part of the format. */
const unmarked = (event: TraceEvent): TraceEvent =>
  event.type === "finding" ? { ...event, finding: { ...event.finding, stored: undefined } } : event;

/** A secret may be echoed before the place that shows it to be one, or that place may be filtered out. */
export async function learnSecrets(trace: Trace, redactor: Redactor): Promise<void> {
  const pace = new Pace();
  for (const event of trace.events.slice()) {
    redactor.learn(event);
    if (pace.isDue) await pace.rest();
  }
}

/** The whole trace or some rows as they are now, with dropped text fetched back, and redacted if asked. */
export function chosenEvents(trace: Trace, rows?: readonly Exchange[], redactor?: Redactor): AsyncIterable<TraceEvent> {
  const events = rows ? eventsOfRows(trace, rows) : [...trace.events];
  return {
    async *[Symbol.asyncIterator]() {
      const pace = new Pace();
      for (const event of events) {
        const isDropped = event.type === "frame" && event.dropped !== undefined;
        const text = isDropped ? await trace.reload?.(event.seq) : undefined;
        const whole = text === undefined ? unmarked(event) : { ...event, text, dropped: undefined };
        yield redactor ? redactor.redact(whole) : whole;
        if (pace.isDue) await pace.rest();
      }
    },
  };
}

/** What an export holds: the chosen events, once the whole trace has been searched for secrets. */
export async function* eventsToExport(
  trace: Trace,
  rows: readonly Exchange[] | undefined,
  redactor: Redactor | undefined,
): AsyncGenerator<TraceEvent> {
  const events = chosenEvents(trace, rows, redactor);
  if (redactor) await learnSecrets(trace, redactor);
  yield* events;
}

export async function* traceFileText(info: TraceInfo, events: AsyncIterable<TraceEvent>): AsyncGenerator<string> {
  yield headerLine(info);
  for await (const event of events) yield eventLine(event);
}
