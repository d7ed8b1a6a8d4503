import { Failure } from "../finding";
import { maskAddress } from "../secrets";
import { toBase64 } from "../text";
import type { HeaderList } from "../trace/events";
import type { Endpoint } from "../transport/network";
import type { Auth, ServerConfig } from "./config";

export const DEMO_ADDRESS = "loupe:demo";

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
export function resolveEndpoint({ address, transport, headers: typed, auth }: ServerConfig): Endpoint {
  if (address === DEMO_ADDRESS) return { kind: "port" };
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
