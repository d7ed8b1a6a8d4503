import { Argument, Command, Option } from "commander";
import { version } from "../../../package.json";
import { EXIT } from "./exit";
import {
  collect,
  examples,
  parseDuration,
  parsePort,
  withRecorderTarget,
  withRequestFlags,
  withSessionFlags,
  withTarget,
} from "./flags";

/** A file in commands/. `run` takes the arguments in order, then the flags, and gives the exit status. */
type CommandModule = { run: (...values: never[]) => Promise<number> };

const URL = "http://localhost:3000/mcp";
const FIX_FORMS = ["headers", "express", "hono", "starlette", "axum", "go", "asp.net", "nginx", "cloudflare"];

/** Declares the commands. Each one's code is loaded only when it runs. */
function declare(add: (name: string, summary: string, load: () => Promise<CommandModule>) => Command) {
  withTarget(
    add("serve", "serve the page and the bridge (the default)", () => import("./commands/serve")),
    "a server (see below), or a trace file",
  )
    .option("--port <N>", "the page's port (default: 6275, or a free one if that is taken)", parsePort)
    .option("--no-open", "print the link without opening a browser")
    .option("--follow <FILE>", "open a trace that may not exist yet, and keep reading it")
    .option("--allow-origin <ORIGIN>", "let a hosted copy of the page use the bridge (repeatable)", collect)
    .addHelpText("after", examples("-- node server.js", `--no-open --port 8080 ${URL}`, "--config .vscode/mcp.json"));

  withSessionFlags(
    add("list", "list tools, resources, templates or prompts", () => import("./commands/list")).addArgument(
      new Argument("<KIND>", "what to list").choices(["tools", "resources", "templates", "prompts"]),
    ),
  ).addHelpText("after", examples(`list tools ${URL}`, "list resources --json -- node server.js"));

  withRequestFlags(
    add("call", "call a tool", () => import("./commands/call")).argument("<TOOL>", "the tool's name"),
    "the arguments",
  ).addHelpText("after", examples(`call add --args '{"a":1,"b":2}' ${URL}`, "call add --args @in.json -- ./server"));

  withSessionFlags(
    add("read", "read a resource", () => import("./commands/read")).argument("<URI>", "the resource's URI"),
  ).addHelpText("after", examples(`read file:///notes.md ${URL}`));

  withRequestFlags(
    add("prompt", "get a prompt", () => import("./commands/prompt")).argument("<NAME>", "the prompt's name"),
    "the arguments",
  ).addHelpText("after", examples(`prompt review --args '{"language":"go"}' ${URL}`));

  withRequestFlags(
    add("bench", "repeat a tool call and measure it", () => import("./commands/bench")).argument(
      "<TOOL>",
      "the tool's name",
    ),
    "the arguments",
  )
    .option("-c, --concurrency <N>", "calls in flight (default: 4)", Number)
    .option("-n, --count <N>", "calls to measure (default: 100)", Number)
    .option("--duration <TIME>", "measure for this long instead: seconds, or 500ms or 2m", parseDuration)
    .option("--warm-up <N>", "calls before the measuring starts (default: 5)", Number)
    .option("--save <FILE>", "write the figures as a baseline")
    .option("--baseline <FILE>", "fail if the figures are worse than these")
    .option("--threshold <PERCENT>", "how much worse is too much (default: 20)", parseFloat)
    .addHelpText(
      "after",
      examples(
        `bench add --args '{"a":1,"b":2}' -c 8 --duration 10 ${URL}`,
        `bench add --args @in.json --baseline baseline.json ${URL}`,
      ),
    );

  withRequestFlags(
    add("send", "send any request or notification", () => import("./commands/send")).argument("<METHOD>", "its method"),
    "the params",
  ).addHelpText("after", examples(`send ping ${URL}`, `send tools/list --args '{"cursor":"2"}' ${URL}`));

  withSessionFlags(
    add("diff", "compare servers or traces; fail on a breaking change", () => import("./commands/diff")).argument(
      "<OLD>",
      'a URL, a trace, a "command line", or a name in --config',
    ),
    "the new side, given like OLD or as below",
  )
    .argument("[MORE...]", "further sides; each is compared with OLD")
    .option("--call <TOOL>", "also call this tool on each, and compare answers and latency")
    .option("--args <JSON>", "its arguments: a JSON object, @FILE, or - for stdin")
    .addHelpText(
      "after",
      examples(
        `diff release.mcp.jsonl ${URL}`,
        'diff "node old.js" "node new.js" --call status',
        "diff --config mcp.json staging production",
      ),
    );

  withSessionFlags(
    add("test", "run a scenario", () => import("./commands/test")).argument("<FILE>", "the scenario, in YAML or JSON"),
  )
    .option("--junit <FILE>", "also write a JUnit report")
    .option("--allow-env <NAME>", "let the scenario read ${env.NAME} (repeatable)", collect)
    .option("--dry-run", "only read the file; no server is needed")
    .addHelpText("after", examples(`test smoke.yaml ${URL}`, "test smoke.yaml --junit junit.xml -- node server.js"));

  withSessionFlags(
    add("generate", "write a scenario from a server's schemas, or from a trace", () => import("./commands/generate")),
  )
    .option("-o, --out <FILE>", "where to write it (default: stdout); JSON if the name ends in .json")
    .option("--force", "replace that file if it exists")
    .option("--destructive", "also write steps for tools that may be destructive")
    .option("--trace <FILE>", "in place of TARGET: repeat a trace's requests and expect its answers")
    .addHelpText("after", examples(`generate -o smoke.yaml ${URL}`, "generate --trace good.mcp.jsonl -o smoke.yaml"));

  withRecorderTarget(
    add("record", "stand in for a server, and record what a host does", () => import("./commands/record")),
  )
    .requiredOption("--out <FILE>", "the trace; if it exists, a numbered file beside it")
    .option("--keep-secrets", "do not redact the trace")
    .option("--port <N>", "for a URL: the proxy's port (default: a free one)", parsePort)
    .option("--allow-origin <ORIGIN>", "for a URL: let this page use the proxy (repeatable)", collect)
    .addHelpText(
      "after",
      examples("record --out a.mcp.jsonl -- node server.js", `record --out a.mcp.jsonl --port 3001 ${URL}`),
    );

  add("replay", "answer as the server that a trace recorded", () => import("./commands/replay"))
    .argument("<FILE>", "the trace")
    .option("--port <N>", "serve Streamable HTTP on loopback in place of stdio (0: a free port)", parsePort)
    .option("--allow-origin <ORIGIN>", "let a page that is not on loopback connect (repeatable)", collect)
    .option("--record <FILE>", "write what clients do with the replay to a new trace")
    .option("--keep-secrets", "do not redact that file")
    .addHelpText("after", examples("replay bug.mcp.jsonl", "replay bug.mcp.jsonl --port 3000"));

  withSessionFlags(
    add("check", "check a server or a trace against the specification", () => import("./commands/check")),
    "a server (see below), or a trace file",
  )
    .option("--strict", "fail on warnings too")
    .option("--ignore <ID>", "leave out a rule, or all that start alike, as in advice/* (repeatable)", collect)
    .option("--no-probes", "only connect and list")
    .option("--grade <TOOL>", "call this tool with invalid arguments, and grade its errors (repeatable)", collect)
    .option("--costs", "print what each tool's definition costs in tokens")
    .option("--definition <TOOL>", "print only this tool's function definition for strict tool calling")
    .option("--verbose", "list the rules that passed")
    .addHelpText(
      "after",
      examples(`check ${URL}`, "check --strict --ignore 'advice/*' -- node server.js", "check bug.mcp.jsonl"),
    );

  withTarget(
    add("doctor", "find out why a browser cannot connect to a URL", () => import("./commands/doctor")),
    "the server's http(s) or ws(s) URL",
  )
    .option("--origin <ORIGIN>", "the origin of the page that is to connect", "http://localhost:6275")
    .option("--cookies", 'judge for a page that sends cookies (credentials: "include")')
    .addOption(new Option("--fix <FORM>", "how to write the CORS set-up").choices(FIX_FORMS).default("headers"))
    .option("--json", "print one JSON document")
    .addHelpText("after", examples(`doctor ${URL} --origin https://app.example`, `doctor ${URL} --fix nginx`));
}

const OVERVIEW = `${examples(
  "                                 open the page",
  "-- node server.js                open it with this server connected",
  `list tools ${URL}`,
  `call add --args '{"a":1,"b":2}' -- node server.js`,
  "serve --help                     --port, --no-open, TARGET and more",
)}

Exit status: 0 fine; 1 an error from the server, or an error finding;
2 wrong usage or an unreadable file; 3 could not connect or sign in.`;

/** A bare word is a command, perhaps mistyped. Only `localhost` is taken for a host. */
const namesCommand = (word = "") => /^(?!localhost$)[a-z][a-z-]*$|^(-h|--help|-V|--version)$/i.test(word);

/** Runs a command line, given apart from the words after `--`, and gives the exit status. */
export async function runProgram(argv: string[], serverCommand: string[] | undefined): Promise<number> {
  let status: number = EXIT.ok;
  const program = new Command("mcp-loupe")
    .description("Inspect a Model Context Protocol server, in the browser or from here.")
    .usage("[command] [options] [TARGET]")
    .version(version)
    .addHelpText("after", OVERVIEW)
    .showHelpAfterError("Add --help for examples. If the server is a command, it goes last, after --.")
    .exitOverride();
  declare((name, summary, load) =>
    program
      .command(name)
      .description(summary)
      .action(async function (this: Command) {
        const values: unknown[] = this.processedArgs;
        const { run } = await load();
        status = await run(
          ...([...values, { ...this.opts<Record<string, unknown>>(), command: serverCommand }] as never[]),
        );
      }),
  );
  await program.parseAsync(namesCommand(argv[0]) ? argv : ["serve", ...argv], { from: "user" });
  return status;
}
