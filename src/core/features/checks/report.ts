import { CATALOGUE, hasFact } from "../../base/catalogue/all";
import { adviceFor } from "../advice/advice";
import { type Finding, bySeverity } from "../../base/finding";
import { plural } from "../../base/format";
import type { JsonObject } from "../../json/value";
import { LIST_KINDS, type ListKind } from "../../client/protocol/lists";
import { maskFinding, maskText, type KnownSecrets } from "../../secrets";
import { secretsOfTrace } from "../../trace/redact/redactor";
import { recordedList, recordedPages, recordedServer } from "../../client/protocol/recorded";
import type { Trace } from "../../trace/trace";
import { ruleOutcome, type RuleOutcome, type RuleStatus } from "./outcome";
import { EXTENSIONS } from "../../client/extensions";
import { hasSkills } from "../../client/extensions/skills/signs";
import { partOf } from "./extension-part";
import { titleOf } from "./titles";
import { passiveCheck } from "./passive";
import type { CountedFinding } from "./groups";
import { matchesId } from "../accepted/accepted";

/** What a rule found, with each fix once. `count` includes the repeats that its findings stand for. */
export type RuleGroup = Pick<Finding, "id" | "severity" | "link"> & {
  title: string;
  isAdvice: boolean;
  fixes: string[];
  count: number;
  findings: CountedFinding[];
};

/** `findings` can fail a run, and `advice` never does. `groups` has both by rule: the worst first, and advice last. */
export type CheckReport = {
  findings: CountedFinding[];
  advice: CountedFinding[];
  groups: RuleGroup[];
  outcomes: RuleOutcome[];
};

/** What the passive rules, the probes or anything else adds to a check. */
export type CheckPart = { findings: CountedFinding[]; outcomes?: RuleOutcome[]; untried?: RuleOutcome[] };

const isAdvice = ({ id, severity }: Finding): boolean => severity === "info" || hasFact(id, "advice");

type Advised = { advice: Finding[]; tools: JsonObject[] };

/** A growing log is checked again and again, but its lists seldom change. `pages` says which were last judged. */
const advised = new WeakMap<Trace, { pages: string; outcome: Promise<Advised> }>();

function advisedOn(trace: Trace): Promise<Advised> {
  const pages = LIST_KINDS.map((kind) => recordedPages(trace, kind).at(-1)?.seq).join();
  const known = advised.get(trace);
  if (known?.pages === pages) return known.outcome;
  const listed = (kind: ListKind) => recordedList(trace, kind)?.items ?? [];
  const tools = listed("tools");
  const lists = { tools, resources: listed("resources"), templates: listed("templates"), prompts: listed("prompts") };
  const outcome = adviceFor(lists).then((advice) => ({ advice, tools }));
  advised.set(trace, { pages, outcome });
  return outcome;
}

/** What the passive rules and the design advice say of a trace so far, with the tools that it last listed. */
export async function checkTrace(trace: Trace, signal?: AbortSignal) {
  const check = passiveCheck(trace);
  await check.readAll(signal);
  const { advice, tools } = await advisedOn(trace);
  const verdicts = (await Promise.all(EXTENSIONS.flatMap((extension) => extension.review?.(trace) ?? []))).flat();
  const reviewed = partOf(verdicts, verdicts.length > 0 ? recordedServer(trace).revision : undefined);
  const onSkills = hasSkills(trace) ? (await import("../advice/skills")).skillAdvice(trace) : [];
  return {
    findings: [...check.groups.counted, ...reviewed.findings, ...advice, ...onSkills],
    outcomes: [...check.outcomes, ...reviewed.outcomes],
    untried: check.untried,
    tools,
  };
}

/** What the findings from opening a trace file add to its check: what could not be read could not be judged. */
export function gapsIn(findings: Finding[]): CheckPart {
  const gap = findings.find(({ id }) => hasFact(id, "gap"));
  return { findings: [], outcomes: gap && [ruleOutcome("sdk/rejects", "unjudged", gap.message)] };
}

/** The patterns that no finding could ever match, which are most likely misspelt. */
export const unknownIds = (patterns: string[]): string[] =>
  patterns.filter((pattern) => ![...CATALOGUE.keys()].some((id) => matchesId(pattern, id)));

function groupByRule(findings: CountedFinding[]): RuleGroup[] {
  const groups = new Map<string, RuleGroup>();
  for (const finding of findings) {
    const { id, severity, link, fix, count = 1 } = finding;
    const key = `${severity} ${id}`;
    const group = groups.get(key) ?? {
      id,
      severity,
      link,
      title: titleOf(id),
      isAdvice: isAdvice(finding),
      fixes: [],
      count: 0,
      findings: [],
    };
    groups.set(key, group);
    group.findings.push(finding);
    group.count += count;
    if (fix && !group.fixes.includes(fix)) group.fixes.push(fix);
  }
  return [...groups.values()];
}

/** A report of these findings. Use it again after taking some out, so that the groups follow. */
export function reportOf(all: CountedFinding[], outcomes: RuleOutcome[]): CheckReport {
  const sorted = all.toSorted(bySeverity);
  const findings = sorted.filter((finding) => !isAdvice(finding));
  const advice = sorted.filter(isAdvice);
  return { findings, advice, groups: groupByRule([...findings, ...advice]), outcomes };
}

/** Joins the parts of a check. An `ignored` id may end in `*`, and `advice/*` is all advice, whatever its id. */
export function checkReport(parts: CheckPart[], ignored: string[] = []): CheckReport {
  const isWanted = ({ id }: { id: string }) => !ignored.some((pattern) => matchesId(pattern, id));
  const wantsAdvice = !ignored.includes("advice/*");
  // Reading a list can find again what the rules found in the trace.
  const distinct = new Map(
    parts
      .toReversed()
      .flatMap(({ findings }) => findings.map((one) => [`${one.id} ${one.item?.name} ${one.message}`, one] as const)),
  );
  const outcomes = new Map<string, RuleOutcome>();
  for (const outcome of [
    ...parts.flatMap((part) => part.untried ?? []),
    ...parts.flatMap((part) => part.outcomes ?? []),
  ])
    if (outcomes.get(outcome.id)?.status !== "failed") outcomes.set(outcome.id, outcome);
  return reportOf(
    [...distinct.values()].filter((finding) => isWanted(finding) && (wantsAdvice || !isAdvice(finding))),
    [...outcomes.values()].filter(isWanted),
  );
}

/** A report that leaves Loupe. Its messages quote the trace, and must not repeat the secrets in that. */
export function maskReport(
  { findings, advice, outcomes }: CheckReport,
  trace: Trace,
  credentials?: KnownSecrets,
): CheckReport {
  const known = secretsOfTrace(trace, credentials);
  return reportOf(
    [...findings, ...advice].map(({ item, ...finding }) => ({
      ...maskFinding(finding, known),
      ...(item && { item: { ...item, name: maskText(item.name, known) } }),
    })),
    outcomes.map(({ reason, ...outcome }) => ({ ...outcome, reason: reason && maskText(reason, known) })),
  );
}

export const outcomesOf = ({ outcomes }: CheckReport, status: RuleStatus): RuleOutcome[] =>
  outcomes.filter((outcome) => outcome.status === status);

export const hasJudged = ({ outcomes }: CheckReport): boolean =>
  outcomes.some(({ status }) => status === "passed" || status === "failed");

/** A run fails on an error, or if it judged nothing. A strict one also fails on a warning or an unjudged rule. */
export function hasPassed(report: CheckReport, isStrict = false): boolean {
  if (isStrict && (report.findings.length > 0 || outcomesOf(report, "unjudged").length > 0)) return false;
  return hasJudged(report) && report.findings.every(({ severity }) => severity !== "error");
}

/** `others` are findings from outside the report that count as well, such as those for hosts. */
export function checkSummary(report: CheckReport, others: Pick<Finding, "severity">[] = []): string {
  const found = (severity: string) =>
    plural([...report.findings, ...others].filter((one) => one.severity === severity).length, severity);
  const { length: advice } = report.advice;
  const { length: unjudged } = outcomesOf(report, "unjudged");
  return [
    found("error"),
    found("warning"),
    `${plural(outcomesOf(report, "passed").length, "rule")} passed`,
    unjudged > 0 && `${unjudged} could not be judged`,
    advice > 0 && `${plural(advice, "piece")} of advice`,
  ]
    .filter(Boolean)
    .join(", ");
}
