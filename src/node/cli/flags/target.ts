import { REVISIONS } from "../../../core/base/spec/revisions";
import { TRANSPORT_CHOICES } from "../../../core/client/settings/config";
import { Operand } from "./command";
import { choiceFlag, group, listFlag, parsedFlag, parseDuration, textFlag, toggle, type ValuesOf } from "./flag";
import { BROWSER_FLAGS, OAUTH_FLAGS } from "./oauth";

export const TARGETS = [
  ["URL", "http(s)://, ws(s)://, tcp://host:port or unix:PATH"],
  ["-- COMMAND ARGS...", "a server on stdio; this comes last"],
  ["--config FILE --server NAME", "an entry of an mcp.json or the like"],
] as const;

const TARGET_HELP = `\nTARGET is one of:\n${TARGETS.map(([form, meaning]) => `  ${form.padEnd(30)}${meaning}`).join("\n")}`;

export const targetOperand = (about = "the server") =>
  Object.assign(new Operand<string | undefined>("[TARGET]", about), { details: TARGET_HELP });

/** How to reach the server. */
export const TARGET_FLAGS = {
  ...group("Server:", {
    config: textFlag("--config <FILE>", "a client's config file"),
    server: textFlag("--server <NAME>", "which server of that file"),
    transport: choiceFlag("--transport <NAME>", "force a transport", TRANSPORT_CHOICES),
    protocol: choiceFlag("--protocol <REVISION>", "force a revision", ["auto", ...REVISIONS]),
    timeout: parsedFlag(
      "--timeout <TIME>",
      "how long to wait for an answer or progress: 30 (seconds), 500ms, 2m (default: 60)",
      parseDuration,
    ),
    root: listFlag("--root <PATH>", "offer a folder or URI as a root (repeatable)"),
  }),
  ...group("URLs:", {
    header: listFlag("-H, --header <HEADER>", 'send "Name: value" (repeatable)'),
    ca: textFlag("--ca <FILE>", "trust this certificate authority (PEM)"),
    cert: textFlag("--cert <FILE>", "client certificate (PEM)"),
    key: textFlag("--key <FILE>", "its private key (PEM)"),
    insecure: toggle("--insecure", "do not verify the server's certificate"),
  }),
  ...OAUTH_FLAGS,
  ...group("Processes and sockets:", {
    env: listFlag("-e, --env <KEY=VALUE>", "set a variable; KEY alone passes yours on (repeatable)"),
    cwd: textFlag("--cwd <FOLDER>", "where the process runs"),
    framing: choiceFlag("--framing <NAME>", "how messages are delimited", ["auto", "line", "content-length"]),
  }),
  record: textFlag("--record <FILE>", "write the trace to a file"),
  keepSecrets: toggle("--keep-secrets", "do not redact that file"),
};

/** All that `withSession` reads. */
export const SESSION_FLAGS = {
  ...TARGET_FLAGS,
  ...BROWSER_FLAGS,
  json: toggle("--json", "print one JSON document, with numbers intact"),
  quiet: toggle("-q, --quiet", "leave out progress, logs and the server's stderr"),
};

/** What `--json` prints for a command that sends one request. */
export const ANSWER_JSON = "the result's exact text, or `{error}` for a JSON-RPC error.";

export const argsFlag = (what: string) => textFlag("--args <JSON>", `${what}: a JSON object, @FILE, or - for stdin`);

/** `command` is the words after `--`. */
export type TargetFlags = ValuesOf<typeof TARGET_FLAGS> & { command?: string[] };
export type SessionFlags = TargetFlags & ValuesOf<typeof SESSION_FLAGS>;
