import { toolCosts } from "../../../core/features/advice/cost";
import { gradeErrors } from "../../../core/features/advice/grade-errors";
import { strictDefinition } from "../../../core/features/advice/strict";
import { runProbes } from "../../../core/features/checks/probes/run";
import {
  checkTrace,
  maskReport,
  checkReport,
  gapsIn,
  hasPassed,
  unknownIds,
  type CheckPart,
  reportOf,
  type CheckReport,
  outcomesOf,
} from "../../../core/features/checks/report";
import { chosenReport, hostsPass, judgeHosts } from "../../../core/features/hosts/report";
import { secretsOfTrace } from "../../../core/trace/redact/redactor";
import { declaredLists, listAll, listPages } from "../../../core/client/protocol/lists";
import type { Session } from "../../../core/client/session";
import type { Finding } from "../../../core/base/finding";
import { formatCount, plural } from "../../../core/base/format";
import { printJson } from "../../../core/json/print";
import { at, type JsonObject } from "../../../core/json/value";
import type { KnownSecrets } from "../../../core/secrets";
import { secretsOfSession } from "../../../core/client/session-secrets";
import type { Trace } from "../../../core/trace/trace";
import { nodeNetwork } from "../../network/network";
import { EXIT, Unreachable, usageError } from "../../terminal/exit";
import { checkDocument, printCheckReport, printCheckSummary } from "../../terminal/check-report";
import { defineCommand, EXAMPLE_URL } from "../flags/command";
import { listFlag, textFlag, toggle, type ValuesOf } from "../flags/flag";
import { HOST_FLAGS } from "../flags/hosts";
import { hostDocument, printHostHint, printHostReport } from "../../terminal/hosts";
import { SESSION_FLAGS, targetOperand } from "../flags/target";
import { isUnreachable, withSession } from "../session/session";
import { resolveTarget } from "../session/target";
import { note, print, printJsonText } from "../../terminal/print";
import { namesTrace, readTraceFile } from "../files/trace-file";
import { findingsOf } from "../../../core/features/hosts/report";
import { entryOf, matchesId, type Entry } from "../../../core/features/accepted/accepted";
import { ACCEPTED_FLAGS, openAccepted } from "../files/accepted";
import { type HostFinding, HOSTS } from "../../../core/features/hosts/rules/model";
import { placeOf } from "../../../core/features/hosts/describe";
import { HOST_FINDINGS } from "../../../core/base/catalogue/hosts";

const FLAGS = {
  ...SESSION_FLAGS,
  strict: toggle("--strict", "fail on warnings too, and on rules that could not be judged"),
  ignore: listFlag("--ignore <ID>", "leave out a rule, or all that start alike, as in advice/* (repeatable)"),
  ...ACCEPTED_FLAGS,
  ...HOST_FLAGS,
  probes: toggle("--no-probes", "only connect and list"),
  grade: listFlag("--grade <TOOL>", "call this tool with invalid arguments, and grade its errors (repeatable)"),
  costs: toggle("--costs", "print what each tool's definition costs in tokens"),
  definition: textFlag("--definition <TOOL>", "print only this tool's function definition for strict tool calling"),
  verbose: toggle("--verbose", "list every finding, and the rules that passed or do not apply"),
};

type Flags = ValuesOf<typeof FLAGS>;

export default defineCommand({
  operands: { target: targetOperand("a server, or a trace file") },
  flags: FLAGS,
  examples: [`check ${EXAMPLE_URL}`, "check --strict --ignore 'advice/*' -- node server.js", "check bug.mcp.jsonl"],
  json: "`{findings, groups, rules}`, and `hosts`, `costs` and `accepted` if you ask for those. A finding about a tool, prompt or resource has `item: {kind, name}`, and advice has `\"advice\": true`. A group has a rule's `id`, `title` and `count`. A rule's `verdict` is `passed`, `failed`, `not-applicable` or `unjudged`; its `status` says `skipped` for the last two. A host's finding has `hosts`, `behaviours`, `tool`, `path` and `change`. A change is a list of `{path, value}`, where no value means removing, and a last key of `-` means appending.",
  exit: { 1: "an error finding, a tool that fails in a --host, or no rule was judged" },
  async run({ target }, flags) {
    for (const id of unknownIds(flags.ignore ?? []))
      note(["yellow", "warning: "], `--ignore ${id} matches no id. An id stands in brackets after each finding.`);
    const accept = await openAccepted("check", flags);
    const conclude = (trace: Trace, parts: CheckPart[], credentials?: KnownSecrets) =>
      report({ trace, parts, credentials }, flags, accept);
    if (target !== undefined && (await namesTrace(target))) {
      if (flags.grade ?? flags.command ?? flags.config)
        throw usageError("A trace is checked alone: it has no server to call.", "Give either the trace or a server.");
      const { trace, findings } = await readTraceFile(target);
      return conclude(trace, [gapsIn(findings)]);
    }
    const config = await resolveTarget(target, flags);
    return withSession(config, flags, async (session) => {
      const parts: CheckPart[] = [{ findings: await readLists(session) }];
      if (flags.definition !== undefined) return conclude(session.trace, parts);
      if (flags.grade) parts.push({ findings: await gradeErrors(session, flags.grade) });
      if (flags.probes) parts.push(await runProbes(session, nodeNetwork(config.tls), session.client.rpc.closed));
      const { failure } = session.state.getState();
      if (failure) throw new Unreachable(failure.finding);
      return conclude(session.trace, parts, secretsOfSession(session));
    });
  },
});

/** Reads each declared list into the trace, and gives what kept one from being read. */
async function readLists(session: Session): Promise<Finding[]> {
  const { client } = session;
  const findings: Finding[] = [];
  for (const kind of declaredLists(client.capabilities)) findings.push(...(await listAll(client, kind)).findings);
  for (const { id, list } of client.context.extensions)
    if (list && at(client.capabilities, "extensions", id)) findings.push(...(await listPages(client, list)).findings);
  const lost = findings.find((finding) => isUnreachable(session, finding));
  if (lost) throw new Unreachable(lost);
  return findings;
}

type Evidence = { trace: Trace; parts: CheckPart[]; credentials?: KnownSecrets };
type Accept = Awaited<ReturnType<typeof openAccepted>>;

/** What is left once the ignored and the accepted findings are taken out, with secrets masked. */
async function judge({ trace, parts, credentials }: Evidence, flags: Flags, accept: Accept) {
  const { ignore = [], hosts } = flags;
  const all = maskReport(checkReport(parts, ignore), trace, credentials);
  const known = secretsOfTrace(trace, credentials);
  const isWanted = (finding: HostFinding) => checkReport([{ findings: [finding] }], ignore).groups.length > 0;
  const allByHost = chosenReport(await judgeHosts(trace, flags.serverName), { hosts, isWanted, known });
  const hostEntry = (finding: HostFinding) => entryOf({ ...finding, place: finding.path && placeOf(finding.path) });
  const ofHosts = hosts ? findingsOf(allByHost).filter(({ severity }) => severity !== "info") : [];
  const acceptance = await accept?.([...all.findings.map((one) => entryOf(one)), ...ofHosts.map(hostEntry)], {
    whole: outcomesOf(all, "unjudged").length === 0,
    isIgnored: ({ id }) => ignore.some((pattern) => matchesId(pattern, id)) || !wasLookedFor(id, all, hosts),
  });
  const isNew = (entry: Entry) => !acceptance?.has(entry);
  return {
    checked: reportOf([...all.findings.filter((one) => isNew(entryOf(one))), ...all.advice], all.outcomes),
    byHost: chosenReport(allByHost, { hosts, isWanted: (finding) => isNew(hostEntry(finding)), known }),
    accepted: acceptance?.summary,
  };
}

/** A run without the probes, or without every host, cannot tell that one of their findings has gone. */
function wasLookedFor(id: string, { outcomes }: CheckReport, hosts: Flags["hosts"]): boolean {
  if (Object.hasOwn(HOST_FINDINGS.definitions, id)) return hosts?.length === HOSTS.length;
  return !outcomes.some((outcome) => outcome.id === id && outcome.isUntried);
}

async function report(evidence: Evidence, flags: Flags, accept: Accept): Promise<number> {
  const passive = await checkTrace(evidence.trace);
  if (flags.definition !== undefined) return printDefinition(passive.tools, flags.definition);
  const { checked, byHost, accepted } = await judge(
    { ...evidence, parts: [passive, ...evidence.parts] },
    flags,
    accept,
  );
  const { total, tools } = toolCosts(flags.costs ? passive.tools : []);
  if (flags.json) {
    const costs = flags.costs ? { total, tools: tools.map(({ name, tokens }) => ({ name, tokens })) } : undefined;
    const document = checkDocument(checked, flags.verbose);
    const ofHosts = flags.hosts && hostDocument(byHost, flags.hosts);
    const findings = [...document.findings, ...(ofHosts?.findings ?? [])];
    printJsonText(printJson({ ...document, findings, hosts: ofHosts?.hosts, costs, accepted }));
  } else {
    if (flags.costs) {
      print(["bold", `Tool definitions: about ${plural(total, "token")}`]);
      print(`${tools.map(({ name, tokens }) => `${formatCount(tokens).padStart(8)}  ${name}\n`).join("")}\n`);
    }
    printCheckReport(checked, flags.verbose);
    if (flags.hosts) printHostReport(byHost, flags.hosts, flags.verbose);
    printCheckSummary(checked, flags.hosts && findingsOf(byHost));
    if (!flags.hosts) printHostHint(byHost);
  }
  if (flags.hosts && !hostsPass(byHost, flags.strict)) return EXIT.failed;
  return hasPassed(checked, flags.strict) ? EXIT.ok : EXIT.failed;
}

function printDefinition(tools: JsonObject[], name: string): number {
  const tool = tools.find((listed) => listed.name === name);
  if (!tool) throw usageError(`No tool named "${name}" is listed.`, "See the names with --costs.");
  const { definition, obstacles } = strictDefinition(tool);
  for (const { message, mended } of obstacles) note(mended ? ["dim", "tightened: "] : ["yellow", "left: "], message);
  printJsonText(printJson(definition, 2));
  return EXIT.ok;
}
