// The official Inspector's spelling. It has only that program's flags, because any other belongs to the server.
import { toolParams } from "../../../core/client/protocol/call";
import { LIST_KINDS, listAll, LISTS, type ListKind } from "../../../core/client/protocol/lists";
import type { Session } from "../../../core/client/session";
import { tryParseJson } from "../../../core/json/parse";
import { printJson } from "../../../core/json/print";
import { asString, at, type Json } from "../../../core/json/value";
import type { NamedText } from "../../../core/schema/typed-arguments";
import { printValue } from "../../terminal/content";
import { EXIT, exitCodeFor, usageError } from "../../terminal/exit";
import { printFindings } from "../../terminal/findings";
import { printJsonText } from "../../terminal/print";
import { readArguments } from "../files/input";
import { pairsFlag } from "../flags/arguments";
import { defineCommand, EXAMPLE_URL, Operand } from "../flags/command";
import { choiceFlag, listFlag, textFlag, type ValuesOf } from "../flags/flag";
import { SESSION_FLAGS } from "../flags/target";
import { printAnswer } from "../session/answer";
import { argumentsFor, findTool, promptArguments } from "../session/arguments";
import { isUnreachable, loggedFindings, withTarget } from "../session/session";

const METHODS = [...LIST_KINDS.map((kind) => LISTS[kind].method), "tools/call", "resources/read", "prompts/get"];

/** The Inspector's other flags, which must not reach the server as if they were its own. */
const UNTRANSLATED =
  /^--(catalog|rename|cursor|log-level|(tool-)?metadata|app-info|advertise-apps|strict|verify|require-digests|load(-concurrency|-duration|-requests|-rate)?|connect-timeout|protocol-era|skill-catalog-max-\w+|output(-format)?|client-config|client-metadata-url|callback-url|(use|list)-stored-auth|stored-auth-only|relogin|no-revoke|wait-for-auth|print-handoff)(=|$)/;

const { config, server, transport, cwd, clientId, clientSecret, quiet } = SESSION_FLAGS;

const FLAGS = {
  method: choiceFlag("--method <METHOD>", "what to send", METHODS).makeOptionMandatory(),
  toolName: textFlag("--tool-name <TOOL>", "for tools/call"),
  toolArg: pairsFlag("--tool-arg <NAME=VALUE...>", "its arguments, typed by the schema"),
  toolArgsJson: textFlag("--tool-args-json <JSON>", "or a JSON object"),
  uri: textFlag("--uri <URI>", "for resources/read"),
  promptName: textFlag("--prompt-name <NAME>", "for prompts/get"),
  promptArgs: pairsFlag("--prompt-args <NAME=VALUE...>", "its arguments"),
  format: choiceFlag("--format <FORMAT>", 'json prints {"result": …} on one line', ["text", "json"]),
  serverUrl: textFlag("--server-url <URL>", "in place of TARGET"),
  header: listFlag("--header <HEADER...>", 'send "Name: value"'),
  env: listFlag("-e <KEY=VALUE>", "set a variable (repeatable)"),
  config,
  server,
  transport,
  cwd,
  clientId,
  clientSecret,
  quiet,
};

type Flags = ValuesOf<typeof FLAGS> & { command?: string[] };

export default defineCommand({
  operands: { words: new Operand<string[]>("[TARGET...]", "a URL, or a command with its arguments") },
  flags: FLAGS,
  examples: [
    `--cli ${EXAMPLE_URL} --method tools/list`,
    "--cli node server.js --method tools/call --tool-name add --tool-arg a=1 b=2",
  ],
  notes: [
    "The Inspector's other flags are refused, and a flag that it does not know goes to the server's command.",
    "Unlike Inspector 2.12.0, this exits with 1 for a tool error (not 5), 2 for wrong usage (not 1) and 3 for an unreachable server (not 4). `--tool-arg zip=123` is a string if the schema says so. Loupe declares elicitation and sampling, so a server may list other tools for it.",
  ],
  async run({ words }, flags) {
    const { target, command } = serverOf(words, flags);
    const send = await senderOf(flags);
    return withTarget(target, { ...flags, command, asks: true }, send);
  },
});

function serverOf(words: string[], { command = [], serverUrl }: Flags): { target?: string; command?: string[] } {
  const all = [...words, ...command];
  const [first = "", second] = all;
  const isUrl = /^((http|ws)s?:\/\/|(localhost|[\d.]+):\d+(\/|$))/i.test(first);
  const stray = words.find((word) => UNTRANSLATED.test(word)) ?? (isUrl ? second : /^-.*/.exec(first)?.[0]);
  if (stray !== undefined) {
    const fix = "See mcp-loupe --cli --help. If it is the server's, put the server's whole command last, after --.";
    throw usageError(`--cli does not take ${stray.startsWith("-") ? stray.split("=")[0] : "more than one URL"}.`, fix);
  }
  return isUrl && !serverUrl ? { target: first } : { target: serverUrl, command: all.length > 0 ? all : undefined };
}

/** There, the last of a repeated name counts, and quotes mark a string. */
const translated = (pairs: NamedText[] = []): NamedText[] =>
  [...new Map(pairs)].map(([name, text]) => [name, asString(tryParseJson(text)) ?? text]);

/** Checks the flags before any server is started. */
async function senderOf(flags: Flags): Promise<(session: Session) => Promise<number>> {
  const { method = "" } = flags;
  const show = (result: Json) => (flags.format === "json" ? printJsonText(printJson({ result })) : printValue(result));
  function needed(key: "toolName" | "uri" | "promptName") {
    const value = flags[key];
    if (value) return value;
    throw usageError(`--method ${method} needs ${FLAGS[key].long}.`, `Add ${FLAGS[key].flags}.`);
  }

  const kind = LIST_KINDS.find((one) => LISTS[one].method === method);
  if (kind) return (session) => printList(session, kind, show);
  if (method === "resources/read") {
    const params = { uri: needed("uri") };
    return (session) => printAnswer(session, { method, params, show }, flags);
  }
  if (method === "prompts/get") {
    const name = needed("promptName");
    return async (session) => {
      const args = await promptArguments(session.client, name, { pairs: translated(flags.promptArgs), lenient: true });
      return printAnswer(session, { method, params: { name, arguments: args }, show }, flags);
    };
  }
  const name = needed("toolName");
  const base = await readArguments(flags.toolArgsJson, "--tool-args-json");
  return async (session) => {
    const tool = await findTool(session.client, name);
    const args = await argumentsFor(tool?.inputSchema, "tools", {
      base,
      pairs: translated(flags.toolArg),
      lenient: true,
    });
    const params = toolParams(session.client, name, args, tool);
    return printAnswer(session, { method, params, outputSchema: tool?.outputSchema, show }, flags);
  };
}

async function printList(session: Session, kind: ListKind, show: (result: Json) => void): Promise<number> {
  const { field, capability } = LISTS[kind];
  const { items, rejected, findings, isWhole } = await listAll(session.client, kind);
  // The Inspector gives an empty list for what a server does not offer.
  const isUnoffered = !isWhole && at(session.client.capabilities, capability) === undefined;
  const isLost = findings.some((finding) => isUnreachable(session, finding));
  const faults = isUnoffered && !isLost ? [] : findings;
  if (items.length > 0 || exitCodeFor(faults) === EXIT.ok) show({ [field]: [...items, ...rejected] });
  printFindings([...loggedFindings(session), ...faults]);
  return isLost ? EXIT.unreachable : exitCodeFor(faults);
}
