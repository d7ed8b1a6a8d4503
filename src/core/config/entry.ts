import { DEFAULT_CONFIG, type ServerConfig } from "../client/config";
import { joinCommand, splitCommand } from "../command-line";
import { messageOf, type Finding } from "../finding";
import { clip } from "../format";
import { asObject, asString, at, isNumber, isObject, type Json, type JsonObject } from "../json/value";
import { note, refusal } from "./notes";
import { readOptions, OPTION_KEYS } from "./options";
import { fillVariables, type Scope } from "./variables";

const URL_KEYS = ["url", "serverUrl", "httpUrl"];
const KEYS = ["type", "transport", "transportType", "command", "args", "env", "envFile", "cwd", "headers"];
// They describe a server or steer another client's chat, and change nothing about the connection.
const INERT = ["name", "note", "description", "autoApprove", "alwaysAllow", "gallery", "version", "dev", "disabled"];
const KNOWN = new Set([...URL_KEYS, ...KEYS, ...OPTION_KEYS, ...INERT]);

const TRANSPORTS = new Map<string, ServerConfig["transport"]>([
  ["stdio", "stdio"],
  ["local", "stdio"],
  ["http", "http"],
  ["streamablehttp", "http"],
  ["sse", "sse"],
  ["ws", "ws"],
  ["websocket", "ws"],
]);

const badEntry = (message: string, fix: string) => refusal("entry", message, fix);

/** Cursor takes a whole line as the command. A path with a space in it stays one word. */
export const isWholeLine = (command: string): boolean => /^[\w.-]+\s|^["']/.test(command);

export const isEntry = (value: Json | undefined): value is JsonObject =>
  ["command", ...URL_KEYS].some((key) => (at(value, key) ?? null) !== null && !isObject(at(value, key))) ||
  ["command", "url"].some((key) => asString(at(value, "transport", key)));

/** One server's settings. Throws a Failure if they cannot mean anything. */
export function readEntry(written: Json | undefined, scope: Scope): { config: ServerConfig; findings: Finding[] } {
  if (!isObject(written)) throw badEntry("It is not an object.", 'Write it as {"command": …} or {"url": …}.');
  const entry = { ...written, ...asObject(written.transport) };
  const findings: Finding[] = [];

  function text(value: Json | undefined, what: string): string {
    if (isNumber(value) || typeof value === "boolean") return value.toString();
    if (typeof value !== "string") throw badEntry(`${what} is not text.`, "Write it as a string.");
    if (/[\u00a0\u202f\p{Cf}]/u.test(value)) {
      const message = `${what} holds a no-break space or an invisible character, which was kept.`;
      findings.push(note("warning", "invisible", message, "If it came from a web page, retype it."));
    }
    return fillVariables(value, scope, findings);
  }
  function pairs(key: string): [string, string][] {
    const map = entry[key] ?? {};
    if (!isObject(map)) throw badEntry(`"${key}" is not an object.`, 'Write it as {"NAME": "value"}.');
    // In VS Code, null unsets a variable.
    return Object.entries(map).flatMap(([name, value]) =>
      value === null ? [] : [[name, text(value, `${key}.${name}`)]],
    );
  }
  function path(key: string): string {
    const typed = text(entry[key] ?? "", `"${key}"`);
    return typed && scope.folder && !/^([\\/~$]|[a-z]:)/i.test(typed) ? `${scope.folder}/${typed}` : typed;
  }
  function words(): string[] {
    const args = entry.args ?? [];
    if (!Array.isArray(args)) throw badEntry('"args" is not a list.', 'Write it as ["first", "second"].');
    const rest = args.map((arg, index) => text(arg, `args[${index}]`));
    const command = text(entry.command, '"command"').trim();
    if (!command) throw badEntry('"command" is empty.', "Name the program to run.");
    if (!isWholeLine(asString(entry.command)?.trim() ?? "")) return [command, ...rest];
    findings.push(note("info", "split", '"command" was split into words.', 'Most clients need them in "args".'));
    return [...splitCommand(command), ...rest];
  }

  const urlKey = URL_KEYS.find((key) => entry[key]);
  const type = asString(entry.type) ?? asString(entry.transport) ?? asString(entry.transportType);
  const declared = type ? TRANSPORTS.get(type.toLowerCase().replace(/[-_ ]/g, "")) : "auto";
  if (!declared) throw badEntry(`Its type "${clip(type ?? "", 40)}" is unknown.`, "Use stdio, http, sse or ws.");
  const isProcess = declared === "stdio" || (declared === "auto" && !urlKey);
  if (isProcess ? entry.command === undefined : !urlKey) {
    const wanted = declared === "auto" ? '"command" or "url"' : isProcess ? '"command"' : '"url"';
    throw badEntry(`It has no ${wanted}.`, "Add it, and check the spelling and the type.");
  }

  const config = { ...DEFAULT_CONFIG, ...readOptions(entry, findings) };
  if (isProcess) {
    const [line, cwd] = [words(), path("cwd")];
    const env = new Map([...readEnvFile(path("envFile"), scope, findings), ...pairs("env")]);
    Object.assign(config, { address: joinCommand(line), transport: "stdio", env: [...env], cwd });
    if ([...line, cwd].some((word) => /[\b\f\n\r\t]/.test(word))) {
      const message = "The command or its folder holds a control character, such as \\n or \\t.";
      findings.push(note("warning", "backslashes", message, "If that is a Windows path, double each backslash."));
    }
  } else {
    const address = text(entry[urlKey ?? "url"], '"url"').trim();
    if (/^(unix|pipe):.*#/.test(address))
      throw badEntry("It speaks HTTP over a socket file, which Loupe does not.", "Give it a loopback port.");
    Object.assign(config, { address, transport: declared, headers: pairs("headers") });
  }

  const misplaced = isProcess ? [...URL_KEYS, "headers"] : ["command", "args", "env", "envFile", "cwd"];
  const unused = Object.entries(entry)
    .filter(([key, value]) => (!KNOWN.has(key) || misplaced.includes(key)) && !isBlank(value))
    .map(([key]) => key);
  if (unused.length > 0) {
    const message = `Not used for this server: ${clip(unused.join(", "), 200)}.`;
    findings.push(note("warning", "unused", message, "Check the spelling, or set the like in the server's settings."));
  }
  if (entry.disabled === true)
    findings.push(note("info", "disabled", "The file marks this server as disabled.", "Loupe can still connect."));
  return { config, findings };
}

const isBlank = (value: Json | undefined) =>
  value === null || value === undefined || value === "" || (typeof value === "object" && !Object.keys(value).length);

function readEnvFile(path: string, scope: Scope, findings: Finding[]): [string, string][] {
  if (!path) return [];
  let cause = "";
  try {
    const variables = scope.readEnvFile?.(path);
    if (variables) return Object.entries(variables).map(([name, value = ""]) => [name, value]);
  } catch (error) {
    cause = ` ${messageOf(error)}`;
  }
  const message = `The variables in ${path} were not read.${cause}`;
  findings.push(note("warning", "env-file", message, "Add them to the server's environment."));
  return [];
}
