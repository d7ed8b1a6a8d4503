import { Argument, Help, type Command } from "commander";
import { EXIT_MEANINGS } from "../../terminal/exit";
import type { FlagSet, ValuesOf } from "./flag";

/** An argument that knows the type of its value. */
export class Operand<Value> extends Argument {
  declare readonly value: Value;
  /** More than fits beside it in the help. */
  details?: string;
}

type CommandSpec<Operands extends Record<string, Operand<unknown>>, Flags extends FlagSet> = {
  /** In the order that they are typed. */
  operands: Operands;
  flags: Flags;
  examples: string[];
  /** Paragraphs for the help and the manual. Here and in the next two, `code` is the only markup. */
  notes?: string[];
  /** Ends the sentence "--json prints". */
  json?: string;
  /** The statuses that mean something of their own here. */
  exit?: Partial<typeof EXIT_MEANINGS>;
  /** Gives the exit status. `command` is the words after `--`. */
  run(
    operands: { [Key in keyof Operands]: Operands[Key]["value"] },
    flags: ValuesOf<Flags> & { command?: string[] },
  ): Promise<number>;
};

export type AnyCommand = CommandSpec<Record<string, Operand<unknown>>, FlagSet>;

/** Gives `run` the types of the operands and flags beside it. */
export const defineCommand = <Operands extends AnyCommand["operands"], Flags extends FlagSet>(
  spec: CommandSpec<Operands, Flags>,
) => spec;

export const EXAMPLE_URL = "http://localhost:3000/mcp";

export const examplesHelp = (lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  mcp-loupe ${line}`.trimEnd()).join("\n")}`;

export const exitHelp = (own?: AnyCommand["exit"]): string =>
  `\nExit status:\n${Object.entries({ ...EXIT_MEANINGS, ...own })
    .map(([status, meaning]) => `  ${status.padEnd(10)}${meaning}`)
    .join("\n")}`;

function closingHelp({ notes = [], json, examples, exit }: AnyCommand): string {
  const paragraphs = [...notes, ...(json ? [`--json prints ${json}`] : [])];
  const wrapped = paragraphs.map((text) => `\n${new Help().boxWrap(text.replaceAll("`", ""), 80)}`);
  return [examplesHelp(examples), ...wrapped, exitHelp(exit)].join("\n");
}

/** Teaches the parser a command. Returns what runs it once the command line has been parsed. */
export function declareCommand(parser: Command, spec: AnyCommand): (command?: string[]) => Promise<number> {
  for (const operand of Object.values(spec.operands)) parser.addArgument(operand);
  for (const flag of Object.values(spec.flags)) parser.addOption(flag);
  for (const { details } of Object.values(spec.operands)) if (details) parser.addHelpText("after", details);
  parser.addHelpText("after", () => closingHelp(spec));
  return (command) => {
    const operands = Object.keys(spec.operands).map((key, index): [string, unknown] => [
      key,
      parser.processedArgs[index],
    ]);
    const flags = Object.entries(spec.flags).map(([key, flag]): [string, unknown] => [
      key,
      parser.getOptionValue(flag.attributeName()),
    ]);
    return spec.run(Object.fromEntries(operands), { ...Object.fromEntries(flags), command });
  };
}
