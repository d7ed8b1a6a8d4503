import { addressKind, normalizeUrl } from "../client/address";
import { isAssignment, splitCommand } from "../command-line";
import type { Json, JsonObject } from "../json/value";
import { parseLoosely } from "./loose-json";
import { refusal } from "./notes";

type Named = [name: string, entry: Json];

const SHORT_FLAGS: Record<string, string> = { "-e": "--env", "-H": "--header", "-t": "--transport", "-s": "--scope" };
const VALUE_FLAGS = new Set([...Object.values(SHORT_FLAGS), "--client-id", "--callback-port"]);
const USAGE = "Write it as: claude mcp add NAME -- COMMAND, or claude mcp add --transport http NAME URL.";

function toMap(pairs: string[], sign: string): JsonObject {
  return Object.fromEntries(
    pairs.map((pair) => {
      const cut = pair.indexOf(sign);
      if (cut < 1) throw refusal("command", `A variable or header has no "${sign}".`, `Write it as NAME${sign}value.`);
      return [pair.slice(0, cut), sign === ":" ? pair.slice(cut + 1).trim() : pair.slice(cut + 1)];
    }),
  );
}

/** The entries that pasted URLs and command lines stand for, one a line. */
export function readLines(text: string): Named[] {
  const lines = text
    .replace(/^[ \t]*#.*/gm, "")
    .replace(/[ \t][\\^`]\n/g, " ")
    .match(/(?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|.)+/g);
  const commands = (lines ?? []).map((line) => line.trim().replace(/^[$>] +/, "")).filter(Boolean);
  const areSeparate = commands.every((line) => /^(claude\s+mcp\s+add|[a-z]+:\/\/)/i.test(line));
  if (commands.length > 1 && !areSeparate) {
    const message = `Expected JSON or one command at line ${text.split("\n").findIndex((line) => line.trim()) + 1}, column 1.`;
    throw refusal(
      "syntax",
      message,
      "Paste only the JSON, or end each continued line with \\. YAML and TOML are not read.",
    );
  }
  return commands.map(readLine);
}

function readLine(line: string): Named {
  if (/^(tcp|unix):/i.test(line)) return ["", { url: line }];
  if (addressKind({ address: line, transport: "auto" }) === "url" && /[.:]|^localhost/.test(line))
    return ["", { url: normalizeUrl(line).href.replaceAll(/\$%7B(\w+)%7D/g, "$${$1}") }];
  if (/(^|\s)[“”‘’–—]/.test(line))
    throw refusal("command", "The command has curly quotes or a long dash.", "Retype them as \", ' or --.");
  const words = splitCommand(line);
  const [client, group, verb, ...rest] = words;
  if (client === "claude" && group === "mcp" && verb?.startsWith("add")) return readAdd(verb, rest);
  const start = words.findIndex((word) => !isAssignment(word));
  if (start < 0) throw refusal("command", "There is no command to run.", "Add one, such as: node server.js");
  return ["", { ...asProcess(words.slice(start)), env: toMap(words.slice(0, start), "=") }];
}

const asProcess = ([command, ...args]: string[]): JsonObject => ({ command, args });

function readAdd(verb: string, words: string[]): Named {
  const flags: [flag: string, value: string][] = [];
  const plain: string[] = [];
  for (let word = words.shift(); word !== undefined && word !== "--"; word = words.shift()) {
    const [, typed, inline] = /^(--?[\w-]+)(?:=(.*))?$/s.exec(word) ?? [];
    const flag = typed && (SHORT_FLAGS[typed] ?? typed);
    if (flag && VALUE_FLAGS.has(flag)) {
      flags.push([flag, inline ?? words.shift() ?? ""]);
      while (flag === "--env" && isAssignment(words[0] ?? "")) flags.push([flag, words.shift() ?? ""]);
      while (flag === "--header" && /^[\w-]+:\s/.test(words[0] ?? "")) flags.push([flag, words.shift() ?? ""]);
    } else if (flag === "--client-secret") flags.push([flag, ""]);
    else if (flag && plain.length < 2) throw refusal("command", `The option ${flag} is unknown.`, USAGE);
    else plain.push(word);
  }
  const values = (name: string) => flags.filter(([flag]) => flag === name).map(([, value]) => value);
  const [name, target, ...args] = [...plain, ...words];
  if (!name || !target) throw refusal("command", "The command lacks the server's name or address.", USAGE);
  if (verb === "add-json") return [name, parseLoosely(target).value];
  const type = values("--transport").at(-1);
  const isUrl = type ? type !== "stdio" : /^(http|ws)s?:\/\//i.test(target);
  const entry = isUrl ? { url: target, args } : asProcess([target, ...args]);
  const [env, headers] = [toMap(values("--env"), "="), toMap(values("--header"), ":")];
  return [name, { ...entry, type, env, headers, oauth: values("--client-id") }];
}
