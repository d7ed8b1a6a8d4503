import type { ServerConfig } from "../../../core/client/settings/config";
import { declaredLists, listAll } from "../../../core/client/protocol/lists";
import { joinCommand } from "../../../core/base/command-line";
import { compareAnswers, errorOfAnswer, timedCall, type TimedAnswer } from "../../../core/features/compare/answers";
import { COMPARE } from "../../../core/base/catalogue/compare";
import { entryOf, matchesId } from "../../../core/features/accepted/accepted";
import { change, summarize, worstFirst, type Change } from "../../../core/features/compare/change";
import { canCompare, compareSurfaces } from "../../../core/features/compare/compare";
import { mergeAlike } from "../../../core/features/compare/groups";
import { surfaceOfTrace, unofferedList, wholeList, type Surface } from "../../../core/features/compare/surface";
import type { Finding } from "../../../core/base/finding";
import { formatDuration } from "../../../core/base/format";
import { printJson } from "../../../core/json/print";
import type { Json } from "../../../core/json/value";
import { MASK, maskAddress, maskFinding, maskText, secretsOfArguments, type KnownSecrets } from "../../../core/secrets";
import { secretsOfSettings } from "../../../core/client/settings/credentials";
import { exitCodeFor, Unreachable, usageError } from "../../terminal/exit";
import { printFindings } from "../../terminal/findings";
import { defineCommand, EXAMPLE_URL, Operand } from "../flags/command";
import { listFlag, textFlag, type ValuesOf } from "../flags/flag";
import { SESSION_FLAGS, targetOperand, type TargetFlags } from "../flags/target";
import { ACCEPTED_FLAGS, openAccepted } from "../files/accepted";
import { readArguments } from "../files/input";
import { isUnreachable, withSession } from "../session/session";
import { configuredServers, resolveTarget } from "../session/target";
import { printChanges } from "../../terminal/changes";
import { note, print, printJsonText } from "../../terminal/print";
import { namesTrace, readTraceFile } from "../files/trace-file";

type Side = { name: string; surface: Surface; faults: Finding[]; answer?: TimedAnswer };

const HOW = 'Give two or more of: a URL, a trace file, a "quoted command line", a name in --config.';

const FLAGS = {
  ...SESSION_FLAGS,
  ignore: listFlag("--ignore <ID>", "leave out a rule, or all that start alike, as in compare/input-* (repeatable)"),
  ...ACCEPTED_FLAGS,
  call: textFlag("--call <TOOL>", "also call this tool on each, and compare answers and latency"),
  args: textFlag("--args <JSON>", "its arguments: a JSON object, @FILE, or - for stdin"),
};

type Flags = ValuesOf<typeof FLAGS> & TargetFlags;

export default defineCommand({
  operands: {
    first: new Operand<string>("<OLD>", 'a URL, a trace, a "command line", or a name in --config'),
    second: targetOperand("the new side, given like OLD or as any TARGET"),
    more: new Operand<string[]>("[MORE...]", "further sides; each is compared with OLD"),
  },
  flags: FLAGS,
  examples: [
    `diff release.mcp.jsonl ${EXAMPLE_URL}`,
    'diff "node old.js" "node new.js" --call status',
    "diff --config mcp.json staging production",
    "diff --accepted accepted.json release.mcp.jsonl -- node server.js",
  ],
  notes: ["Flags such as `--header` go to every server. For different credentials, use `--config`."],
  json: "`{baseline, findings, calls, accepted}`. Each change has a `verdict` and the `target` that it was found in. Where they apply, it has the item's `list` and `name`, the `place` in it, and an `example`. A change to several items also has their `names` and `count`. `accepted` is `{count, stale}`.",
  exit: { 1: "a breaking change, or nothing could be compared" },
  async run({ first, second, more }, flags) {
    const words = [first, second, ...more, flags.server, flags.command && joinCommand(flags.command)].filter(
      (word) => word !== undefined,
    );
    if (words.length < 2) throw usageError("There is nothing to compare it with.", HOW);
    if (flags.args !== undefined && flags.call === undefined)
      throw usageError("--args needs --call.", "Add --call TOOL.");
    const args = (await readArguments(flags.args)) ?? {};
    const accept = await openAccepted("diff", flags);
    const configs = await resolveAll(words, flags);
    if (flags.call !== undefined && configs.includes(undefined))
      throw usageError(
        "A trace cannot be called.",
        'Leave out --call, or give "mcp-loupe replay FILE" as that server.',
      );

    const sides: Side[] = [];
    for (const [index, word] of words.entries()) {
      const config = configs[index];
      const read = config
        ? await readServer(config, args, flags)
        : { surface: surfaceOfTrace((await readTraceFile(word)).trace), faults: [] };
      sides.push({ name: maskAddress(word, MASK), ...read });
    }
    const known = secretsOfArguments(args, {
      known: secretsOfSettings(configs.filter((config) => config !== undefined)),
    });
    const [base, ...others] = sides as [Side, ...Side[]];
    const found = others.map((side) => ({ name: side.name, all: changesBetween(base, side, known, flags.call) }));
    const everyChange = found.flatMap(({ all }) => all);
    const everyFault = sides.flatMap((side) => side.faults);

    const { ignore = [] } = flags;
    const ids = [...Object.keys(COMPARE.definitions), ...everyFault.map(({ id }) => id)];
    for (const pattern of ignore.filter((one) => !ids.some((id) => matchesId(one, id))))
      note(["yellow", "warning: "], `--ignore ${pattern} matches nothing. The ids are like compare/removed.`);
    const isIgnored = ({ id }: { id: string }) => ignore.some((pattern) => matchesId(pattern, id));
    const entryFor = ({ id, list, name, place }: Change) =>
      entryOf({ id, place, item: list && name !== undefined ? { kind: list, name } : undefined }, known);
    const acceptance = await accept?.(
      everyChange.filter((one) => one.verdict !== "compatible" && isWaivable(one) && !isIgnored(one)).map(entryFor),
      { isIgnored, whole: !everyChange.some(({ id }) => id === "compare/unread") },
    );

    const comparisons = found.map(({ name, all }) => {
      const left = all.filter((one) => !isWaivable(one) || !(isIgnored(one) || acceptance?.has(entryFor(one))));
      const changes = mergeAlike(left).map((one) => ({ ...maskFinding(one, known), detail: undefined }));
      return { name, changes, hidden: all.length - left.length };
    });
    const faults = everyFault.filter((fault) => !isIgnored(fault)).map((fault) => maskFinding(fault, known));
    const findings = comparisons.flatMap(({ name, changes }) => changes.map((one) => ({ ...one, target: name })));
    printFindings(faults);
    if (flags.json) {
      const calls =
        flags.call === undefined ? undefined : sides.map(({ name, answer }) => ({ target: name, ...answer }));
      printJsonText(
        maskText(
          printJson({ baseline: base.name, findings: [...faults, ...findings], calls, accepted: acceptance?.summary }),
          known,
        ),
      );
    } else {
      for (const { name, changes, hidden } of comparisons) {
        const summary = hidden > 0 && changes.length === 0 ? "no other change" : summarize(changes);
        print(["bold", `${base.name} → ${name}: ${summary}${hidden > 0 ? ` (${hidden} ignored or accepted)` : ""}`]);
        printChanges(changes);
      }
      for (const { name, answer } of sides)
        if (answer)
          print(`${formatDuration(answer.ms).padStart(9)}  ${name}  `, [
            "dim",
            maskText(errorOfAnswer(answer) ?? "answered", known),
          ]);
    }
    return exitCodeFor([...faults, ...findings]);
  },
});

/** To have compared nothing is no change that could be ignored or accepted. */
const isWaivable = ({ id }: Finding) => id !== "compare/nothing";

function changesBetween(base: Side, other: Side, known: KnownSecrets, tool?: string): Change[] {
  const answers =
    base.answer && other.answer
      ? compareAnswers(base.answer, other.answer).map((one): Change => ({ ...one, list: "tools", name: tool }))
      : [];
  const bothAnswered = [base, other].every(({ answer }) => answer && !answer.failure);
  const nothing =
    bothAnswered || canCompare(base.surface, other.surface)
      ? []
      : [change("compare/nothing", "No tool, resource or prompt could be compared.")];
  return worstFirst([...nothing, ...compareSurfaces(base.surface, other.surface, known), ...answers]);
}

/** A server's settings for each word, or undefined for a trace. All are checked before any is started. */
async function resolveAll(words: string[], flags: Flags): Promise<(ServerConfig | undefined)[]> {
  const named = await configuredServers(flags);
  const configs = [];
  for (const [index, word] of words.entries()) {
    const entry = named.find(({ name }) => name === word);
    if (flags.command && index === words.length - 1)
      configs.push(await resolveTarget(undefined, { ...flags, config: undefined, server: undefined }));
    else if (entry || (await namesTrace(word))) configs.push(entry?.config);
    // A bare word beside --config is a mistyped name, for which this gives the right ones.
    else if (flags.config !== undefined && /^[\w-]+$/.test(word))
      configs.push(await resolveTarget(undefined, { ...flags, command: undefined, server: word }));
    else
      configs.push(await resolveTarget(word, { ...flags, command: undefined, config: undefined, server: undefined }));
  }
  return configs;
}

const readServer = (config: ServerConfig, args: Json, flags: Flags) =>
  withSession(config, flags, async (session) => {
    const { server } = session.state.getState();
    const surface: Surface = { server };
    const faults: Finding[] = [];
    for (const kind of declaredLists(server?.capabilities)) {
      const listing = await listAll(session.client, kind);
      surface[kind] = wholeList(listing) ?? unofferedList(session.trace, kind);
      if (!surface[kind]) faults.push(...listing.findings);
    }
    const lost = faults.find((finding) => isUnreachable(session, finding));
    if (lost) throw new Unreachable(lost);
    return {
      surface,
      faults,
      answer: flags.call === undefined ? undefined : await timedCall(session, flags.call, args),
    };
  });
