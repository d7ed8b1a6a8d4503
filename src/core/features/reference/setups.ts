import { lines, shellQuote } from "../../base/text";
import { printJson } from "../../json/print";
import type { JsonObject } from "../../json/value";
import type { Endpoint } from "../../transport/network";
import type { TransportKind } from "../../transport/transport";
import { quote } from "../snippets/literal";
import { slugOf } from "./anchors";
import type { Setup } from "./model";

const toMap = (pairs: string[][]) => (pairs.length > 0 ? (Object.fromEntries(pairs) as JsonObject) : undefined);

const tomlTable = (pairs: string[][]) => `{ ${pairs.map((pair) => pair.map(quote).join(" = ")).join(", ")} }`;

const file = (label: string, hint: string, value: JsonObject): Setup => ({
  label,
  hint,
  language: "json",
  text: printJson(value, 2),
});

const claudeCode = (words: string[]): Setup => ({
  label: "Claude Code",
  hint: "Run this in a terminal.",
  language: "sh",
  text: ["claude", "mcp", "add", ...words].map(shellQuote).join(" "),
});

function editors(name: string, type: string, entry: JsonObject): Setup[] {
  return [
    file("Cursor", "Add this to `.cursor/mcp.json`.", { mcpServers: { [name]: entry } }),
    file("VS Code", "Add this to `.vscode/mcp.json`.", { servers: { [name]: { type, ...entry } } }),
  ];
}

const codex = (name: string, ...settings: (string | false)[]): Setup => ({
  label: "Codex",
  hint: "Add this to `~/.codex/config.toml`.",
  language: "toml",
  text: lines(`[mcp_servers.${name}]`, ...settings),
});

/** How to add the server to each client that speaks its transport. */
export function setupsFor(serverName: string, endpoint: Endpoint | undefined, transport: TransportKind): Setup[] {
  const name = slugOf(lastWord(serverName)).toLowerCase() || "server";
  if (endpoint?.kind === "stdio") {
    const { command, args, env } = endpoint;
    const entry = { command, args, env: toMap(env) };
    return [
      claudeCode([name, ...env.flatMap((pair) => ["--env", pair.join("=")]), "--", command, ...args]),
      file("Claude Desktop", "Add this to `claude_desktop_config.json`.", { mcpServers: { [name]: entry } }),
      ...editors(name, "stdio", entry),
      codex(
        name,
        `command = ${quote(command)}`,
        `args = [${args.map(quote).join(", ")}]`,
        env.length > 0 && `env = ${tomlTable(env)}`,
      ),
    ];
  }
  if (endpoint?.kind !== "http" || transport === "ws") return [];
  const { url, headers } = endpoint;
  const type = transport === "sse" ? "sse" : "http";
  const hint = "In Claude's settings, open **Connectors**, add a custom connector, and give it this URL.";
  const connector: Setup = { label: "Claude", hint, language: "text", text: url };
  return [
    claudeCode(["--transport", type, name, url, ...headers.flatMap((pair) => ["--header", pair.join(": ")])]),
    // A connector is reached from Anthropic's side, and its form has no place for headers.
    ...(url.startsWith("https:") && headers.length === 0 ? [connector] : []),
    ...editors(name, type, { url, headers: toMap(headers) }),
    ...(type === "sse"
      ? []
      : [codex(name, `url = ${quote(url)}`, headers.length > 0 && `http_headers = ${tomlTable(headers)}`)]),
  ];
}

/** Servers are often named like their package: `@scope/name`. */
const lastWord = (name: string) => name.slice(name.lastIndexOf("/") + 1);
