import { formatCount, plural } from "../../base/format";
import type { Verdict, Verdicts } from "../../trace/file/html";
import { xml } from "../scenario/report";
import { BASELINE } from "./model";
import type { EvalPlan } from "./plan";
import type { Counts, EvalResults, RowResult } from "./results";
import type { Difference, Interval } from "./statistics";

/** Never rounds to 0% or 100% what is not. */
export function formatRate(rate: number): string {
  const shown = rate > 0 && rate < 1 ? Math.min(Math.max(rate, 0.001), 0.999) : rate;
  return `${Number((shown * 100).toFixed(1))}%`;
}

const formatInterval = ([low, high]: Interval): string => `${formatRate(low)} to ${formatRate(high)}`;

const points = (share: number) => `${share < 0 ? "-" : "+"}${Math.abs(share * 100).toFixed(1)}`;

/** As "better: +30.0 points (+7.7 to +51.9)". */
export const describeDifference = ({ value, interval: [low, high], verdict }: Difference): string =>
  `${verdict === "unclear" ? "no clear difference" : verdict}: ${points(value)} points (${points(low)} to ${points(high)})`;

export function describePlan({ runs, requests: { least, most }, tokens }: EvalPlan): string {
  if (least === most) return `${plural(least, "request")}, about ${formatCount(tokens)} input tokens`;
  return `${plural(runs, "run")}, ${formatCount(least)} to ${formatCount(most)} requests, from about ${formatCount(tokens)} input tokens`;
}

/** Why a row is no pass. Undefined for the others. */
export function describeShortfall({ verdict, runs, planned, errors, rate, threshold }: RowResult): string | undefined {
  if (verdict === "failed") return `${formatRate(rate ?? 0)} is below the threshold of ${formatRate(threshold ?? 0)}.`;
  if (verdict !== "unjudged") return undefined;
  const why = runs < planned ? `${runs} of ${planned} runs were made` : `${errors} of ${runs} runs were errors`;
  return `Could not be judged: ${why}.`;
}

export const describeRate = ({ passed, runs, errors, rate, interval }: RowResult): string =>
  rate === null ? "no judged run" : `${passed}/${runs - errors}  ${formatRate(rate)} (${formatInterval(interval)})`;

/** The document of `eval --json`. */
export const jsonReport = ({ rows, status, failure, tokens }: EvalResults): string =>
  JSON.stringify({
    results: rows.map((row) => ({ ...row, failures: undefined })),
    status,
    tokens,
    findings: failure ? [failure] : [],
  });

const listed = (counts: Counts) => counts.map(({ label, count }) => `${count} × ${label}`);

function verdictOf(row: RowResult, links: Verdict["links"] = []): Verdict {
  const { variant, model, verdict, difference, expected, chosen, faults, causes, passed, runs } = row;
  const facts = [
    variant !== BASELINE && variant,
    model,
    describeRate(row),
    difference && describeDifference(difference),
  ];
  const choice = passed < runs && chosen.length > 0 && `Expected ${expected}. Chosen: ${listed(chosen).join(", ")}.`;
  const notes = [describeShortfall(row), choice, ...listed(faults), ...listed(causes)];
  return {
    name: row.case,
    status: verdict,
    facts: facts.filter(Boolean).join(" · "),
    notes: notes.filter((note) => typeof note === "string"),
    links,
  };
}

/** For the HTML report. `runs` has the links of each row. */
export function evalVerdicts({ rows, status, done, total, failure }: EvalResults, runs: Verdict["links"][]): Verdicts {
  const counts = (["passed", "failed", "unjudged", "measured"] as const).flatMap((ending) => {
    const { length } = rows.filter(({ verdict }) => verdict === ending);
    return length > 0 ? `${length} ${ending}` : [];
  });
  const made = done < total ? `${formatCount(done)} of ${plural(total, "run")}` : plural(total, "run");
  return {
    of: "Cases",
    passed:
      status === "done" && !failure && rows.every(({ verdict }) => verdict === "passed" || verdict === "measured"),
    summary: `${counts.join(", ")} in ${made}`,
    items: rows.map((row, index) => verdictOf(row, runs[index])),
  };
}

function testCase(row: RowResult): string {
  const shortfall = describeShortfall(row);
  const tag = row.verdict === "failed" ? "failure" : "error";
  const details = xml([...listed(row.faults), ...listed(row.causes)].join("\n"));
  const facts = [describeRate(row), ...(row.difference ? [describeDifference(row.difference)] : [])];
  const fault = shortfall ? `<${tag} message="${xml(shortfall)}">${details}</${tag}>` : "";
  const names = `name="${xml(`${row.case} (${row.variant})`)}" classname="${xml(row.model)}"`;
  return `    <testcase ${names}>${fault}<system-out>${xml(facts.join("\n"))}</system-out></testcase>`;
}

/** A test case for each row. One that could not be judged is an error. */
export function junitReport(name: string, { rows, ms }: EvalResults): string {
  const count = (verdict: RowResult["verdict"]) => rows.filter((row) => row.verdict === verdict).length;
  const totals = `tests="${rows.length}" failures="${count("failed")}" errors="${count("unjudged")}" time="${(ms / 1000).toFixed(3)}"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${totals}>`,
    `  <testsuite name="${xml(name)}" ${totals}>`,
    ...rows.map(testCase),
    "  </testsuite>",
    "</testsuites>\n",
  ].join("\n");
}
