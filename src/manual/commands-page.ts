import type { Argument, Option } from "commander";
import { codeBlock, escapeText, inlineCode, table } from "../core/features/reference/markdown/escape";
import { COMMANDS, INSPECTOR_SUMMARY, loadInspector } from "../node/cli/commands";
import type { AnyCommand } from "../node/cli/flags/command";
import { SESSION_FLAGS, TARGETS } from "../node/cli/flags/target";
import { EXIT_MEANINGS } from "../node/terminal/exit";
import { bullets, groupBy, page, type Block } from "./markdown";

const SHARED: Option[] = Object.values(SESSION_FLAGS);

const sentence = (text: string) => text.replace(/^./, (first) => first.toUpperCase()).replace(/\.?$/, ".");

function meaningOf(part: Argument | Option): string {
  const choices = part.argChoices?.map(inlineCode).join(", ");
  const fallback = typeof part.defaultValue === "string" && `default: ${inlineCode(part.defaultValue)}`;
  const more = [choices, fallback, "mandatory" in part && part.mandatory && "required"].filter(Boolean);
  return escapeText(part.description) + (more.length > 0 ? ` (${more.join("; ")})` : "");
}

const flagRows = (flags: Option[]) => flags.map((flag) => [inlineCode(flag.flags), meaningOf(flag)]);

/** Names the shared flags that a command takes, or those that it does not: whichever are fewer. */
function sharedAmong(flags: Option[]): string | false {
  const names = (some: Option[]) => some.map(({ long = "" }) => inlineCode(long)).join(", ");
  const taken = SHARED.filter((flag) => flags.includes(flag));
  const others = SHARED.filter((flag) => !flags.some(({ long }) => long === flag.long));
  if (taken.length < others.length)
    return taken.length > 0 && `It also takes these [shared flags](#shared-flags): ${names(taken)}.`;
  return `It takes the [shared flags](#shared-flags)${others.length > 0 ? `, except ${names(others)}` : ""}.`;
}

function section(name: string, summary: string, { notes = [], json, exit, ...spec }: AnyCommand): Block[] {
  const flags = Object.values(spec.flags);
  const rows = [
    ...Object.values(spec.operands).map((operand) => [inlineCode(operand.name()), meaningOf(operand)]),
    ...flagRows(flags.filter((flag) => !SHARED.includes(flag))),
  ];
  return [
    `## ${name}`,
    sentence(summary),
    codeBlock("sh", spec.examples.map((example) => `mcp-loupe ${example}`).join("\n")),
    table([["Operand or flag", "Meaning"], ...rows]),
    sharedAmong(flags),
    ...notes,
    json && `\`--json\` prints ${json}`,
    exit && bullets(Object.entries(exit).map(([status, meaning]) => `Exit status ${status}: ${meaning}.`)),
  ];
}

export async function commandsPage(): Promise<string> {
  const sections: Block[] = [];
  for (const [name, , summary, load] of COMMANDS) sections.push(...section(name, summary, (await load()).default));
  return page("Commands", [
    "`mcp-loupe COMMAND --help` prints the same facts. In a clone, run `node dist/cli/main.js` in place of `mcp-loupe`.",
    table([
      ["Command", "Does"],
      ...COMMANDS.map(([name, operands, summary]) => [`[${inlineCode(`${name} ${operands}`)}](#${name})`, summary]),
    ]),
    "## Targets",
    "A TARGET names the server. Relative paths start from the current folder, and flags override a config file's entry.",
    table([["TARGET", "Is"], ...TARGETS.map(([form, meaning]) => [inlineCode(form), meaning])]),
    "## Output",
    "The result goes to stdout. Findings, progress, log messages and the server's stderr go to stderr. With `--json`, stdout is one document, which each command describes below. A command that gets no answer prints `{findings}`, and each finding is `{id, severity, message, fix, evidence}`.",
    "In a terminal, `call`, `read`, `prompt`, `send` and `--cli` put a server's elicitation to you. Otherwise a command declines it. Commands always refuse sampling.",
    "## Exit status",
    "These hold unless a command says otherwise.",
    table([["Status", "Meaning"], ...Object.entries(EXIT_MEANINGS)]),
    ...sections,
    ...section("--cli", INSPECTOR_SUMMARY, (await loadInspector()).default),
    "## Shared flags",
    ...groupBy(SHARED, (flag) => flag.helpGroupHeading ?? "Output:").flatMap(([heading, flags]) => [
      `### ${heading.replace(/:$/, "")}`,
      table([["Flag", "Meaning"], ...flagRows(flags)]),
    ]),
  ]);
}
