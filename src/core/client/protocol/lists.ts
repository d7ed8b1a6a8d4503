import { COMMON, type CommonId } from "../../base/catalogue/common";
import { toFailure, type Finding, type Severity } from "../../base/finding";
import { formatCount, plural } from "../../base/format";
import { asArray, asNumber, asString, at, isObject, type Json, type JsonObject } from "../../json/value";
import { MAX_PAGES } from "../../base/limits";
import { reserved } from "../../base/spec/revisions";
import type { Client } from "./client";
import { describeRefusal } from "./failures";
import { headerAnnotationFinding } from "./mirror-headers";
import type { Reply } from "./rpc";

export const LISTS = {
  tools: { method: "tools/list", field: "tools", capability: "tools", key: "name", noun: "tool" },
  resources: { method: "resources/list", field: "resources", capability: "resources", key: "uri", noun: "resource" },
  templates: {
    method: "resources/templates/list",
    field: "resourceTemplates",
    capability: "resources",
    key: "uriTemplate",
    noun: "template",
  },
  prompts: { method: "prompts/list", field: "prompts", capability: "prompts", key: "name", noun: "prompt" },
  skills: {
    method: "skills/list",
    field: "skills",
    capability: "resources",
    extension: reserved("skills"),
    key: "uri",
    noun: "skill",
  },
} as const;

export type ListKind = keyof typeof LISTS;
export const LIST_KINDS = Object.keys(LISTS) as ListKind[];

/** A list that an extension brings is declared by that extension, and changes with its `capability`. */
export function declaresList(capabilities: JsonObject | undefined, kind: ListKind): boolean {
  const list = LISTS[kind];
  return Boolean(at(capabilities, ...("extension" in list ? ["extensions", list.extension] : [list.capability])));
}

export const declaredLists = (capabilities: JsonObject | undefined): ListKind[] =>
  LIST_KINDS.filter((kind) => declaresList(capabilities, kind));

/** A skill has its own in its front matter. */
export const descriptionOf = (item: JsonObject): string | undefined =>
  asString(item.description ?? at(item, "frontmatter", "description"));

/** What to call a skill. It ends in its name, and unlike that it is unique. */
export const skillPath = (uri: string): string => uri.replace(/^skill:\/\/|\/SKILL\.md$/g, "");

/** The caching hints of the page that goes stale first. `staleAt` is in milliseconds since 1970. */
export type Freshness = { ttlMs: number; staleAt: number; scope?: string };

export type Listing = {
  items: JsonObject[];
  /** Tools that a client must not offer. They are kept apart, so that their author can still look at them. */
  rejected: JsonObject[];
  /** What was odd, or why the list is incomplete. What was read before a fault is kept. */
  findings: Finding[];
  /** Whether every page was read, and every item on them. */
  isWhole: boolean;
  /** The answer was that of a replay whose trace lacks this list. */
  isUnrecorded?: boolean;
  freshness?: Freshness;
};

/** A list's method, the member of its result that holds the items, and the member that names an item. */
export type PagedList = { method: string; field: string; key: string };

/** Reads every page of a list, which may be an extension's. */
export async function listPages(client: Client, list: PagedList, signal?: AbortSignal): Promise<Listing> {
  const { method } = list;
  const pages = new Pages(client, list);
  const { listing } = pages;
  try {
    let cursor: string | undefined;
    do
      cursor = pages.add(
        await client.request(method, cursor === undefined ? undefined : { cursor }, { signal }),
        cursor,
      );
    while (cursor !== undefined);
  } catch (error) {
    pages.report(toFailure(error).finding);
  }
  return listing;
}

export async function listAll(client: Client, kind: ListKind, signal?: AbortSignal): Promise<Listing> {
  const listing = await listPages(client, LISTS[kind], signal);
  if (kind === "tools") {
    // A list that broke off says nothing of the tools that it did not reach.
    const kept = listing.isWhole ? [] : client.tools;
    client.tools = new Map([...kept, ...listing.items.map((tool) => [asString(tool.name) ?? "", tool] as const)]);
  }
  return listing;
}

class Pages {
  readonly listing: Listing = { items: [], rejected: [], findings: [], isWhole: true };
  private readonly cursors = new Set<string>();

  constructor(
    private readonly client: Client,
    private readonly list: PagedList,
  ) {}

  report(finding: Finding) {
    this.listing.findings.push(finding);
    if (finding.severity === "error") this.listing.isWhole = false;
  }

  /** Takes in the page that `cursor` brought. Returns the next cursor, if there is a page to ask for. */
  add({ result, error, exchange }: Reply, cursor: string | undefined): string | undefined {
    const { list, cursors } = this;
    const { method, field } = list;
    const fault = (id: CommonId, message: string, fix: string, severity?: Severity) => {
      this.report(COMMON.finding(id, message, fix, { evidence: [exchange.seq], ...(severity && { severity }) }));
      return undefined;
    };
    const page = at(result, field);
    const next = asString(at(result, "nextCursor"));
    const isRepeated = next !== undefined && cursors.has(next);

    if (at(error, "data", "notRecorded") === true) this.listing.isUnrecorded = true;
    if (error !== undefined && cursor === "")
      return fault("list/refused", emptyCursor(method, "refuses it"), END_FIX, "warning");
    // Many servers that have resources have no templates, and say so in this way.
    if (list === LISTS.templates && asNumber(at(error, "code")) === -32601) return undefined;
    if (error !== undefined)
      return fault(
        "list/refused",
        `The server refused ${method}: ${describeRefusal(error, exchange)}`,
        "See the exchange in the log.",
      );
    // Go writes an empty slice in this way.
    if (page === null) fault("list/invalid", `The result of ${method} has null as "${field}".`, ARRAY_FIX, "warning");
    else if (!Array.isArray(page))
      return fault("list/invalid", `The result of ${method} has no "${field}" array.`, ARRAY_FIX);

    this.noteFreshness(result);
    const items = asArray(page).filter(isObject);
    const others = asArray(page).length - items.length;
    if (others > 0) {
      const message = `The result of ${method} has ${plural(others, "item")} of another type than object.`;
      fault("list/invalid", message, "The log shows what was sent.");
    }
    // A page that leads back to an earlier one is most often that page again.
    const fresh = isRepeated ? this.unlisted(items) : items;
    for (const item of fresh) this.addItem(item, exchange.seq);

    if (isRepeated && cursor === "" && fresh.length === 0)
      return fault(
        "list/repeated-cursor",
        emptyCursor(method, "answers it with a page that it has sent before"),
        END_FIX,
        "warning",
      );
    if (isRepeated)
      return fault(
        "list/repeated-cursor",
        `${method} gave the same cursor twice, so the list would never end.`,
        END_FIX,
      );
    if (next === undefined || cursors.add(next).size < MAX_PAGES) return next;
    const message = `${method} has more than ${formatCount(MAX_PAGES)} pages, the most that Loupe reads.`;
    return fault("limit/pages", message, "Put more on a page, and leave nextCursor out of the last.");
  }

  private noteFreshness(result: Json | undefined) {
    const given = asNumber(at(result, "ttlMs"));
    if (given === undefined) return;
    const ttlMs = Math.max(given, 0);
    const staleAt = Date.now() + ttlMs;
    if (staleAt < (this.listing.freshness?.staleAt ?? Infinity))
      this.listing.freshness = { ttlMs, staleAt, scope: asString(at(result, "cacheScope")) };
  }

  private unlisted(items: JsonObject[]): JsonObject[] {
    const { key } = this.list;
    const listed = new Set([...this.listing.items, ...this.listing.rejected].map((item) => item[key]));
    return items.filter((item) => !listed.has(item[key]));
  }

  private addItem(item: JsonObject, seq: number) {
    const { client, listing } = this;
    const mirrors = this.list === LISTS.tools && client.modern && client.transport === "http";
    const rejection = mirrors && headerAnnotationFinding(item);
    if (rejection) listing.findings.push({ ...rejection, evidence: [seq] });
    (rejection ? listing.rejected : listing.items).push(item);
  }
}

const END_FIX = "Leave nextCursor out of the last page.";
const ARRAY_FIX = "Send an array, empty if there is nothing to list.";

const emptyCursor = (method: string, what: string) =>
  `${method} ends with an empty nextCursor. That is a cursor like any other, but the server ${what}.`;
