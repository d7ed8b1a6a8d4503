import { InvalidArgumentError, Option, type Command } from "commander";
import { TRANSPORT_CHOICES, type ServerConfig } from "../../core/client/config";
import { REVISIONS } from "../../core/revisions";
import { MAX_DELAY_MS } from "../../core/wait";

export type TargetFlags = Partial<Pick<ServerConfig, "transport" | "protocol" | "framing" | "cwd">> & {
  /** The words after `--`. */
  command?: string[];
  config?: string;
  server?: string;
  header?: string[];
  env?: string[];
  root?: string[];
  timeout?: number;
  ca?: string;
  cert?: string;
  key?: string;
  insecure?: boolean;
};

export type SessionFlags = TargetFlags & { json?: boolean; quiet?: boolean };
export type RequestFlags = SessionFlags & { args?: string };

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535) throw new InvalidArgumentError("Give a number from 0 to 65535.");
  return Number(text);
}

function parseDuration(text: string): number {
  const [, amount, unit] = /^(\d*\.?\d+)(ms|s|m)?$/.exec(text) ?? [];
  const ms = Number(amount) * (unit === "ms" ? 1 : unit === "m" ? 60_000 : 1000);
  if (!(ms > 0)) throw new InvalidArgumentError("Give seconds, or a time such as 500ms or 2m.");
  return Math.min(ms, MAX_DELAY_MS);
}

const TARGET_HELP = `
TARGET is one of:
  URL                           http(s)://, ws(s)://, tcp://host:port or unix:PATH
  -- COMMAND ARGS...            a server on stdio; this comes last
  --config FILE --server NAME   an entry of an mcp.json or the like`;

/** Adds TARGET, as the last argument, and the flags that say how to reach it. */
export function withTarget(command: Command): Command {
  return command
    .argument("[TARGET]", "the server; see below")
    .optionsGroup("Server:")
    .option("--config <FILE>", "a client's config file")
    .option("--server <NAME>", "which server of that file")
    .addOption(new Option("--transport <NAME>", "force a transport").choices(TRANSPORT_CHOICES))
    .addOption(new Option("--protocol <REVISION>", "force a revision").choices(["auto", ...REVISIONS]))
    .option("--timeout <TIME>", "how long to wait for an answer or progress: 30 (seconds), 500ms, 2m", parseDuration)
    .option("--root <PATH>", "offer a folder or URI as a root (repeatable)", collect)
    .optionsGroup("URLs:")
    .option("-H, --header <HEADER>", 'send "Name: value" (repeatable)', collect)
    .option("--ca <FILE>", "trust this certificate authority (PEM)")
    .option("--cert <FILE>", "client certificate (PEM)")
    .option("--key <FILE>", "its private key (PEM)")
    .option("--insecure", "do not verify the server's certificate")
    .optionsGroup("Processes and sockets:")
    .option("-e, --env <KEY=VALUE>", "set a variable; KEY alone passes yours on (repeatable)", collect)
    .option("--cwd <FOLDER>", "where the process runs")
    .addOption(new Option("--framing <NAME>", "how messages are delimited").choices(["auto", "line", "content-length"]))
    .optionsGroup("Options:")
    .addHelpText("after", TARGET_HELP);
}

/** Adds all that `withSession` reads. */
export const withSessionFlags = (command: Command): Command =>
  withTarget(command)
    .option("--json", "print one JSON document, with numbers intact")
    .option("-q, --quiet", "leave out progress, logs and the server's stderr");

export const withRequestFlags = (command: Command, what: string): Command =>
  withSessionFlags(command).option("--args <JSON>", `${what}: a JSON object, @FILE, or - for stdin`);

export const examples = (...lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  mcp-loupe ${line}`.trimEnd()).join("\n")}`;
