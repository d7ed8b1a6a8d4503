import { error, FindingTable, info, warning, type IdIn } from "./table";

/** Opening a trace file. */
export const TRACE = new FindingTable({
  "limit/trace-file": error("input"),
  "trace/client-error": info("input"),
  "trace/cut-off": warning("input", "gap"),
  "trace/damaged-line": warning("input", "gap"),
  "trace/empty": error("input"),
  "trace/encoding": warning("input"),
  "trace/http-failed": error(),
  "trace/left-out": warning("input"),
  "trace/missing-body": info("input", "gap"),
  "trace/newer-version": error("input"),
  "trace/not-fetched": error("network"),
  "trace/outline": info("input", "gap"),
  "trace/shortened": info("input", "gap"),
  "trace/unanswered": info(),
  "trace/unknown-format": error("input"),
  "trace/unknown-version": error("input"),
});

export type TraceId = IdIn<typeof TRACE>;
