import { formatDuration } from "../../base/format";
import { printJson } from "../../json/print";
import { escapeMarkup, unicodeEscape } from "../../base/text";
import type { Verdict, Verdicts } from "../../trace/file/html";
import type { ScenarioReport, StepResult } from "./run";

const ENDINGS = ["passed", "failed", "tolerated", "skipped"] as const;

const countOf = (steps: StepResult[], ending: StepResult["status"]) =>
  steps.filter(({ status }) => status === ending).length;

/** As "3 passed, 1 failed". */
export const scenarioSummary = (steps: StepResult[]): string =>
  ENDINGS.flatMap((ending) => (countOf(steps, ending) > 0 ? `${countOf(steps, ending)} ${ending}` : [])).join(", ");

export function jsonReport({ name, passed, ms, steps }: ScenarioReport): string {
  const results = steps.map(({ step, status, ms: took = 0, faults, warnings, exchange }) => ({
    name: step.name,
    phase: step.phase,
    line: step.line,
    status,
    ms: Math.round(took),
    faults,
    warnings,
    seq: exchange?.seq,
  }));
  const counts = Object.fromEntries(ENDINGS.map((ending) => [ending, countOf(steps, ending)]));
  return printJson({ name, passed, ms: Math.round(ms), counts, steps: results }, 2);
}

function verdictOf({ step, status, ms, faults, warnings, exchange }: StepResult): Verdict {
  const facts = [step.phase !== "steps" && step.phase, `line ${step.line}`, ms !== undefined && formatDuration(ms)];
  return {
    name: step.name,
    status: ENDINGS.find((ending) => ending === status) ?? "skipped",
    facts: facts.filter(Boolean).join(" · "),
    notes: [...faults, ...warnings],
    links: exchange ? [{ label: exchange.method, seq: exchange.seq, failed: faults.length > 0 }] : [],
  };
}

/** For the HTML report. */
export const scenarioVerdicts = ({ passed, ms, steps }: ScenarioReport): Verdicts => ({
  of: "Steps",
  passed,
  summary: `${scenarioSummary(steps)} in ${formatDuration(ms)}`,
  items: steps.map(verdictOf),
});

/** XML 1.0 cannot hold most controls, even as references, so those are spelt out. */
export const xml = (text: string): string =>
  escapeMarkup(text.replace(/(?![\t\n])[\p{Cc}\p{Cs}\ufffe\uffff]/gu, unicodeEscape));

const seconds = (ms = 0) => (ms / 1000).toFixed(3);

function testCase(suite: string, { step, status, ms, faults, warnings }: StepResult): string {
  const output = [...(status === "tolerated" ? ["Failed, but has continue_on_failure.", ...faults] : []), ...warnings];
  const parts = [
    status === "failed" &&
      `<failure message="${xml(faults[0]?.replaceAll("\n", ", ") ?? "")}">${xml(faults.join("\n"))}</failure>`,
    status === "skipped" && "<skipped/>",
    output.length > 0 && `<system-out>${xml(output.join("\n"))}</system-out>`,
  ];
  const names = `name="${xml(step.name)}" classname="${xml(suite)}.${step.phase}"`;
  return `    <testcase ${names} time="${seconds(ms)}">${parts.filter(Boolean).join("")}</testcase>`;
}

export function junitReport({ name, ms, steps }: ScenarioReport): string {
  const totals = `tests="${steps.length}" failures="${countOf(steps, "failed")}" errors="0" time="${seconds(ms)}"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${totals}>`,
    `  <testsuite name="${xml(name)}" ${totals} skipped="${countOf(steps, "skipped")}">`,
    ...steps.map((result) => testCase(name, result)),
    "  </testsuite>",
    "</testsuites>\n",
  ].join("\n");
}
