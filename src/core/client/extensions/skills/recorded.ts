import { isHandshake } from "../../../base/spec/revisions";
import { percentDecoded } from "../../../base/text";
import { asArray, asString, at } from "../../../json/value";
import type { Exchange } from "../../../trace/exchange";
import { readMessage } from "../../../trace/messages";
import { isProbeRow } from "../../../trace/probe-trace";
import type { Trace } from "../../../trace/trace";
import { pathIn, readEntry, type SkillEntry } from "./entry";

export const DIRECTORY_READ = "resources/directory/read";

/** An entry, and the answer that brought it. */
export type Version = { entry: SkillEntry; exchange: Exchange };

/** All that a trace shows of one skill. Each list is oldest first, and the maps go by path. */
export type RecordedSkill = {
  entry: SkillEntry;
  versions: Version[];
  gets: Exchange[];
  reads: Map<string, Exchange[]>;
  /** The pages of the latest reading of each directory. */
  directories: Map<string, Exchange[]>;
};

const entries = new WeakMap<Exchange, SkillEntry[]>();

export function entriesIn(exchange: Exchange): SkillEntry[] {
  const known = entries.get(exchange);
  const result = known || exchange.outcome !== "ok" ? undefined : readMessage(exchange.response)?.result;
  if (result === undefined) return known ?? [];
  const sent = exchange.method === "skills/list" ? asArray(at(result, "skills")) : [at(result, "skill") ?? []].flat();
  const read = sent.map(readEntry);
  entries.set(exchange, read);
  return read;
}

function addTo<Value>(map: Map<string, Value[]>, key: string, value: Value) {
  if (!map.get(key)?.push(value)) map.set(key, [value]);
}

/** What a request asks for. `roots` are its URI and the directories above it. */
type Use = { uri: string; roots: string[]; isFirstPage: boolean };

const USES = new Set(["resources/read", DIRECTORY_READ, "skills/get"]);
const MAX_URI_DEPTH = 64;
const uses = new WeakMap<Exchange, Use>();

function askedBy(exchange: Exchange): Use {
  const known = uses.get(exchange);
  if (known) return known;
  const params = readMessage(exchange.request)?.params;
  const uri = asString(at(params, "uri")) ?? "";
  const segments = percentDecoded(uri).split("/", MAX_URI_DEPTH);
  const roots = segments.map((_, index) => segments.slice(0, index + 1).join("/"));
  const use = { uri, roots, isFirstPage: at(params, "cursor") === undefined };
  uses.set(exchange, use);
  return use;
}

function addUse(skill: RecordedSkill | undefined, exchange: Exchange, { uri, isFirstPage }: Use) {
  if (!skill || exchange.status === "needs input") return;
  const path = uri === skill.entry.root ? "" : pathIn(skill.entry.root, uri);
  if (path === undefined) return;
  if (exchange.method === DIRECTORY_READ) {
    if (isFirstPage) skill.directories.set(path, []);
    skill.directories.get(path)?.push(exchange);
  } else if (path !== "") addTo(skill.reads, path, exchange);
}

/** The skills that a trace has an entry for, by URI. It is quicker to ask for `only` one. */
export function recordedSkills({ log }: Trace, only?: string): Map<string, RecordedSkill> {
  const requests = log.exchanges.filter((one) => one.kind === "request" && one.dir === "out" && !isProbeRow(one));
  const skills = new Map<string, RecordedSkill>();
  for (const exchange of requests.filter(({ method }) => method === "skills/list" || method === "skills/get"))
    for (const entry of entriesIn(exchange)) {
      if (only !== undefined && entry.uri !== only) continue;
      const skill: RecordedSkill = skills.get(entry.uri) ?? {
        entry,
        versions: [],
        gets: [],
        reads: new Map(),
        directories: new Map(),
      };
      skill.entry = entry;
      skill.versions.push({ entry, exchange });
      skills.set(entry.uri, skill);
    }

  const byRoot = new Map([...skills.values()].map((skill) => [percentDecoded(skill.entry.root), skill]));
  for (const exchange of requests.filter(({ method }) => USES.has(method))) {
    const use = askedBy(exchange);
    if (exchange.method === "skills/get") skills.get(use.uri)?.gets.push(exchange);
    // Skills nest, so a file may belong to several.
    else for (const root of use.roots) addUse(byRoot.get(root), exchange, use);
  }
  return skills;
}

export const recordedSkill = (trace: Trace, uri: string): RecordedSkill | undefined =>
  recordedSkills(trace, uri).get(uri);

/** The latest handshake. What came before it may be another server's. */
export const latestHandshake = ({ log }: Trace): Exchange | undefined =>
  log.exchanges.findLast((one) => isHandshake(one.method) && one.outcome === "ok" && !isProbeRow(one));

export type Child = { name: string; uri: string; isDirectory: boolean };

/** What a reading of a directory found in it, and the URIs that it gave of things that lie elsewhere. */
export function directoryListing(pages: Exchange[]): { children: Child[]; strays: string[]; isWhole: boolean } {
  const directory = asString(at(readMessage(pages[0]?.request)?.params, "uri")) ?? "";
  const results = pages.map(({ response }) => readMessage(response)?.result);
  const children: Child[] = [];
  const strays: string[] = [];
  for (const resource of results.flatMap((result) => asArray(at(result, "resources")))) {
    const uri = asString(at(resource, "uri")) ?? "";
    const name = pathIn(directory, uri);
    if (name === undefined || name.includes("/")) strays.push(uri);
    else children.push({ name, uri, isDirectory: at(resource, "mimeType") === "inode/directory" });
  }
  const isWhole = results.every((result) => result !== undefined) && !asString(at(results.at(-1), "nextCursor"));
  return { children, strays, isWhole };
}
