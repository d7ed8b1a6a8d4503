import { toBase64 } from "../base64";
import { splitCommand } from "../command-line";
import { Failure } from "../finding";
import { maskAddress } from "../secrets";
import type { HeaderList } from "../trace/events";
import type { Endpoint, StdioEndpoint } from "../transport/network";
import type { Auth, ServerConfig } from "./config";

/** An address that starts with this names a server inside the page. */
export const IN_PAGE = "loupe:";
export const DEMO_ADDRESS = `${IN_PAGE}demo`;
export const REPLAY_ADDRESS = `${IN_PAGE}replay`;

const HTTP_TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
export const isHttpToken = (text: string): boolean => HTTP_TOKEN.test(text);

export const hasScheme = (address: string): boolean => /[a-z]:\/\//i.test(address);

const badInput = (id: string, message: string, fix: string) => new Failure("input", id, message, fix);

/** The URL that the user meant by what they typed or pasted. */
export function normalizeUrl(address: string): URL {
  const text = address
    .replace(/[\u200b-\u200d\ufeff]/g, "")
    .trim()
    .replace(/^(["'`<])\s*(.*?)\s*["'`>]$/s, "$2");
  // Spaces are a slip in front of the query; within it they may be meant.
  const compact = text
    .replace(/^[^?]*/, (start) => start.replace(/\s*([:/])\s*/g, "$1").trim())
    .replace(/^(?=:\d)/, "localhost");
  const typedScheme = /^[a-z][a-z\d+.-]*:\/\//i.test(compact);
  const url = /^[^/?]*\s/.test(compact) ? null : URL.parse(typedScheme ? compact : `http://${compact}`);
  if (!url || !/^(http|ws)s?:$/.test(url.protocol) || compact.startsWith("/")) {
    const message = text
      ? `"${maskAddress(text, "…")}" is not an http(s) or ws(s) URL.`
      : "There is no URL to connect to.";
    throw badInput("input/url", message, "Enter the server's address, such as http://localhost:3000/mcp.");
  }
  // Servers print the address that they listen on, which no browser connects to.
  if (url.hostname === "0.0.0.0") url.hostname = "127.0.0.1";
  if (url.hostname === "[::]") url.hostname = "[::1]";
  const looksLocal = /^[^.]*$|^[\d.]+$|\.(localhost|local|internal|test)$/.test(url.hostname);
  const typedPort = /^[^/?]*:(\d+)([/?]|$)/.exec(compact)?.[1];
  if (!typedScheme && (typedPort ? typedPort.endsWith("443") : !looksLocal)) url.protocol = "https:";
  url.hash = "";
  return url;
}

const basic = (username: string, password: string): HeaderList => [
  ["Authorization", `Basic ${toBase64(`${username}:${password}`)}`],
];

function authHeaders(auth: Auth): HeaderList {
  if (auth.type === "none") return [];
  if (auth.type === "basic") return basic(auth.username, auth.secret);
  const secret = auth.secret.trim();
  if (secret === "") return [];
  if (auth.type === "bearer") return [["Authorization", `Bearer ${secret.replace(/^bearer\s+/i, "")}`]];
  return auth.place === "header" ? [[auth.name.trim() || "X-Api-Key", secret]] : [];
}

function checkHeader([name, value]: HeaderList[number]) {
  if (!isHttpToken(name)) {
    throw badInput(
      "input/header",
      `"${name}" is not a valid header name.`,
      "Use letters, digits and hyphens, without a colon.",
    );
  }
  if (/[^\t\x20-\x7e\x80-\xff]/.test(value)) {
    const message = `The value of the header ${name} has a line break or a character that HTTP cannot carry.`;
    throw badInput("input/header", message, "Remove it, or encode the value.");
  }
}

function decode(component: string): string {
  try {
    return decodeURIComponent(component);
  } catch {
    return component;
  }
}

/** Where to connect and with which headers. Throws a Failure that names what is wrong with the settings. */
export function resolveEndpoint(config: ServerConfig): Endpoint {
  const kind = addressKind(config);
  if (kind === "url") return urlEndpoint(config);
  if (kind === "port") return { kind };
  const framing = config.framing === "auto" ? undefined : config.framing;
  const address = config.address.trim();
  if (kind === "stdio") return { ...stdioEndpoint(config), framing };
  if (kind === "unix") return { kind, path: address.replace(/^unix:(\/\/)?/i, ""), framing };
  const [, host, port] = /^tcp:\/\/\[?([^\s/]+?)\]?:(\d{1,5})\/?$/i.exec(address) ?? [];
  if (!host || Number(port) > 65_535)
    throw badInput("input/url", `"${address}" has no valid host and port.`, "Write it as tcp://host:port.");
  return { kind, host: host === "0.0.0.0" ? "127.0.0.1" : host, port: Number(port), framing };
}

/** What an address names. A single word could be a host or a program; it is a host unless stdio is forced. */
export function addressKind({ address, transport }: Pick<ServerConfig, "address" | "transport">) {
  const text = address.trim();
  if (/^loupe:[a-z]+$/.test(text)) return "port";
  if (transport === "stdio") return "stdio";
  if (/^tcp:\/\//i.test(text)) return "tcp";
  if (/^unix:/i.test(text)) return "unix";
  const startsAsUrl = /^["'`<]?\s*([a-z]+\s*:\s*\/\/|[^\s/=]*\s*:\s*\d+\s*([/?]|$))/i.test(text);
  const looksLikeCommand = /^["']?([.~]{0,2}[\\/]|[a-z]:[\\/])|^[^?]*\s/i.test(text);
  return transport === "auto" && !startsAsUrl && looksLikeCommand ? "stdio" : "url";
}

/** How a page reaches this server. Only a URL leaves a choice. */
export function routeOf(config: ServerConfig): ServerConfig["route"] {
  const kind = addressKind(config);
  return kind === "url" ? config.route : kind === "port" ? "direct" : "bridge";
}

function stdioEndpoint({ address, env, cwd }: ServerConfig): StdioEndpoint {
  const words = splitCommand(address);
  const start = words.findIndex((word) => !/^[A-Za-z_]\w*=/.test(word));
  const [command, ...args] = start < 0 ? [] : words.slice(start);
  if (!command) throw badInput("input/command", "There is no command to run.", "Enter one, such as: node server.js");
  const inline = words
    .slice(0, start)
    .map((word): [string, string] => [word.slice(0, word.indexOf("=")), word.slice(word.indexOf("=") + 1)]);
  const named = env.map(([name, value]): [string, string] => [name.trim(), value]).filter(([name]) => name);
  return { kind: "stdio", command, args, env: [...named, ...inline], cwd: cwd.trim() };
}

function urlEndpoint({ address, transport, headers: typed, auth }: ServerConfig): Endpoint {
  const url = normalizeUrl(address);
  // A header without a value is one whose secret was not saved.
  const custom = typed
    .map(([name, value]): HeaderList[number] => [name.trim(), value.trim()])
    .filter(([, value]) => value);
  const inUrl = url.username || url.password ? basic(decode(url.username), decode(url.password)) : [];
  const credentials = auth.type === "none" ? inUrl : authHeaders(auth);
  const replaced = new Set(credentials.map(([name]) => name.toLowerCase()));
  const headers = [...custom.filter(([name]) => !replaced.has(name.toLowerCase())), ...credentials];
  headers.forEach(checkHeader);

  url.username = url.password = "";
  if (auth.type === "api-key" && auth.place === "query" && auth.secret.trim()) {
    url.searchParams.set(auth.name.trim() || "api_key", auth.secret.trim());
  }
  const kind = transport === "ws" || (transport === "auto" && url.protocol.startsWith("ws")) ? "ws" : "http";
  return { kind, url: url.href.replace(/^(http|ws)/, kind), headers };
}
