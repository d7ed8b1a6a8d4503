import { toFailure, type Finding } from "../finding";
import { formatCount, plural } from "../format";
import { asNumber, asString, at, isObject, type JsonObject } from "../json/value";
import { MAX_PAGES } from "../limits";
import type { Client } from "./client";
import { describeError } from "./failures";
import { headerAnnotationFinding } from "./mirror-headers";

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
} as const;

export type ListKind = keyof typeof LISTS;
export const LIST_KINDS = Object.keys(LISTS) as ListKind[];

export type Listing = {
  items: JsonObject[];
  /** Tools that a client must not offer. They are kept apart, so that their author can still look at them. */
  rejected: JsonObject[];
  /** Why the list may be incomplete. What was read before a fault is kept. */
  findings: Finding[];
};

/** Reads every page of a list. */
export async function listAll(client: Client, kind: ListKind, signal?: AbortSignal): Promise<Listing> {
  const { method, field } = LISTS[kind];
  const listing: Listing = { items: [], rejected: [], findings: [] };
  const cursors = new Set<string>();
  let isWhole = false;
  let cursor: string | undefined;
  try {
    do {
      const { result, error, exchange } = await client.request(method, cursor === undefined ? undefined : { cursor }, {
        signal,
      });
      const evidence = [exchange.seq];
      const fault = (id: string, message: string, fix: string) =>
        listing.findings.push({ id, severity: "error", message, fix, evidence, source: "server" });
      const page = at(result, field);
      if (error !== undefined) {
        // Many servers that have resources have no templates, and say so in this way.
        const hasNone = kind === "templates" && asNumber(at(error, "code")) === -32601;
        if (!hasNone)
          fault(
            "list/refused",
            `The server refused ${method}: ${describeError(error)}`,
            "See the exchange in the log.",
          );
        break;
      }
      if (!Array.isArray(page)) {
        fault(
          "list/invalid",
          `The result of ${method} has no "${field}" array.`,
          "Send one, empty if there is nothing to list.",
        );
        break;
      }

      const items = page.filter(isObject);
      if (items.length < page.length) {
        fault(
          "list/invalid",
          `The result of ${method} has ${plural(page.length - items.length, "item")} of another type than object.`,
          "The log shows what was sent.",
        );
      }
      for (const item of items) {
        const rejection =
          kind === "tools" && client.modern && client.transport === "http" && headerAnnotationFinding(item);
        if (rejection) listing.findings.push({ ...rejection, evidence });
        (rejection ? listing.rejected : listing.items).push(item);
      }

      cursor = asString(at(result, "nextCursor"));
      isWhole = cursor === undefined;
      if (cursor !== undefined && cursors.has(cursor)) {
        fault(
          "list/repeated-cursor",
          `${method} gave the same cursor twice, so the list would never end.`,
          "Leave nextCursor out of the last page.",
        );
        break;
      }
      if (cursor !== undefined && cursors.add(cursor).size === MAX_PAGES) {
        fault(
          "limit/pages",
          `${method} has more than ${formatCount(MAX_PAGES)} pages, the most that Loupe reads.`,
          "Put more on a page, and leave nextCursor out of the last.",
        );
        break;
      }
    } while (cursor !== undefined);
  } catch (error) {
    listing.findings.push(toFailure(error).finding);
  }
  if (kind === "tools") {
    // A list that broke off says nothing of the tools that it did not reach.
    const kept = isWhole ? [] : client.tools;
    client.tools = new Map([...kept, ...listing.items.map((tool) => [asString(tool.name) ?? "", tool] as const)]);
  }
  return listing;
}
