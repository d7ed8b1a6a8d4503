import { Command } from "commander";
import { version } from "../../../package.json";
import { EXIT } from "../terminal/exit";
import { COMMANDS, INSPECTOR_SUMMARY, loadInspector } from "./commands";
import { declareCommand, EXAMPLE_URL, examplesHelp, exitHelp } from "./flags/command";
import type { Words } from "./words/unnamed";

const OVERVIEW = `${examplesHelp([
  "                                 open the page",
  "node server.js                   open it with this server connected",
  `list tools ${EXAMPLE_URL}`,
  "call add --arg a=1 --arg b=2 -- node server.js",
  "serve --help                     --port, --no-open, --watch, TARGET and more",
  "--cli --help                     the official Inspector's spelling",
])}
${exitHelp()}`;

const namesCommand = (word = "") =>
  /^(help|-h|--help|-V|--version)$/.test(word) || COMMANDS.some(([name]) => name === word);

/** Runs a command line, given apart from the words after `--`, and gives the exit status. */
export async function runProgram(own: string[], command: string[] | undefined): Promise<number> {
  if (namesCommand(own[0])) return runCommand({ own, command });
  if (own[0] === "complete" && command) {
    await (await import("./words/complete")).complete(command);
    return EXIT.ok;
  }
  if (own[0] === "--cli" || (own.includes("--cli") && own.some(isMethodFlag)))
    return runInspector({ own: own.filter((_, index) => index !== own.indexOf("--cli")), command });
  return runCommand(await (await import("./words/unnamed")).wordsForServe({ own, command }));
}

async function runCommand({ own, command }: Words): Promise<number> {
  let status: number = EXIT.ok;
  const program = new Command("mcp-loupe")
    .description("Inspect a Model Context Protocol server, in the browser or from here.")
    .usage("[command] [options] [TARGET]")
    .version(version)
    .addHelpText("after", OVERVIEW)
    .showHelpAfterError("Add --help for examples. If the server is a command, it goes last, after --.")
    .exitOverride();
  const wanted = own[0] === "help" ? own[1] : own[0];
  for (const [name, operands, summary, load] of COMMANDS) {
    const parser = program.command(name).description(summary);
    if (name === wanted) {
      const run = declareCommand(parser, (await load()).default);
      parser.action(async () => void (status = await run(command)));
    } else parser.arguments(`[options] ${operands}`);
  }
  await program.parseAsync(own, { from: "user" });
  return status;
}

const isMethodFlag = (word: string) => /^--method(=|$)/.test(word);

async function runInspector({ own, command }: Words): Promise<number> {
  const parser = new Command("mcp-loupe --cli").description(INSPECTOR_SUMMARY).allowUnknownOption().exitOverride();
  const run = declareCommand(parser, (await loadInspector()).default);
  // There, `--` may also stand between the server's command and the flags.
  const flagsComeLast = command && /^[^-]/.test(own[0] ?? "") && !own.some(isMethodFlag);
  parser.parse(flagsComeLast ? command : own, { from: "user" });
  return run(flagsComeLast ? own : command);
}
