import type { ServerConfig } from "../client/config";
import { Failure, type Finding } from "../finding";
import { clip } from "../format";
import { asArray, asObject, asString, at, isObject, type Json } from "../json/value";
import { isEntry, readEntry } from "./entry";
import { afterComments, isFragment, parseLoosely } from "./loose-json";
import { guessName, uniqueNames } from "./names";
import { refusal } from "./notes";
import { readLines } from "./pasted-line";
import type { Context, Scope } from "./variables";

export type FoundServer = { name: string; config: ServerConfig; findings: Finding[] };
export type Found = { servers: FoundServer[]; findings: Finding[] };

type Written = { name: string; entry: Json | undefined; project?: string };

/** Where clients keep their servers. The last is a .code-workspace file. */
const HOMES = [["mcpServers"], ["servers"], ["mcp", "servers"], ["mcp.servers"], ["settings", "mcp", "servers"]];
const MAX_SERVERS = 1000;

/** The servers in a client's config file, a part of one, a command line or a URL. Throws a Failure if there is none. */
export function readServers(text: string, context: Context = {}): Found {
  const source = unfenced(text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n"));
  const isJson = /^[{[]/.test(afterComments(source)) || isFragment(source);
  const { value, findings } = isJson ? parseLoosely(source) : { value: null, findings: [] };
  const written: Written[] = isJson
    ? entriesIn(value)
    : readLines(afterComments(source) && source).map(([name, entry]) => ({ name, entry }));
  if (written.length === 0)
    throw refusal("empty", "No server was found.", 'Loupe looks for "mcpServers", "servers", "command" or "url".');
  if (written.length > MAX_SERVERS)
    throw refusal("too-many", `There are more than ${MAX_SERVERS} servers.`, "Import a part of the file.");

  const inputs = [[], ["mcp"], ["settings", "mcp"]].flatMap((path) => asArray(at(value, ...path, "inputs")));
  const scope: Scope = { ...context, inputs, folder: context.folder?.replace(/[\\/]\.(vscode|cursor)[\\/]?$/, "") };
  const servers: FoundServer[] = [];
  for (const { name, entry, project } of written) {
    try {
      const server = readEntry(entry, { ...scope, folder: project ?? scope.folder });
      if (project && server.config.transport === "stdio") server.config.cwd ||= project;
      servers.push({ name: name || guessName(server.config), ...server });
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      const message = `${name ? `"${clip(name, 80)}"` : "A server"} was left out. ${error.message}`;
      findings.push({ ...error.finding, message });
    }
  }
  return { servers: uniqueNames(servers), findings };
}

/** What is inside the first code fence, still on its own lines so that errors name the right one. */
function unfenced(text: string): string {
  const [, before, inside] = /^((?:.*\n)*?[ \t]*(?:```|~~~).*\n)([^]*)/.exec(text) ?? [];
  if (before === undefined || inside === undefined) return text;
  return before.replace(/.+/g, "") + inside.split(/^[ \t]*(?:```|~~~)/m)[0];
}

function members(map: Json | undefined): Written[] {
  if (Array.isArray(map)) return map.map((entry) => ({ name: asString(at(entry, "name")) ?? "", entry }));
  return Object.entries(asObject(map) ?? {}).map(([name, entry]) => ({ name, entry }));
}

function entriesIn(root: Json): Written[] {
  const homes = HOMES.map((path) => at(root, ...path)).filter((home) => !isEntry(home));
  const inProjects = members(at(root, "projects")).flatMap(({ name: project, entry }) =>
    members(at(entry, "mcpServers")).map((server) => ({ ...server, project })),
  );
  const listed = [...homes.flatMap(members), ...inProjects];
  if (listed.length > 0) return listed;
  if (isEntry(root)) return members([root]);
  const bare = members(root);
  return bare.some(({ entry }) => isEntry(entry)) ? bare.filter(({ entry }) => isObject(entry)) : [];
}
