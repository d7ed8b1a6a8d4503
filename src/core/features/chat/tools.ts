import { CHAT } from "../../base/catalogue/chat";
import type { Finding } from "../../base/finding";
import { clip } from "../../base/format";
import { isVisibleTo } from "../../client/extensions/apps/tool";
import type { Session } from "../../client/session";
import { asString, at, type JsonObject } from "../../json/value";
import type { ModelTool } from "../models/model";
import type { ToolRef } from "./turns";

/** A connected server, and those of its tools that the user chose. Its `id` must stay the same for a conversation. */
export type ChatServer = { id: string; name: string; session: Session; tools: JsonObject[] };

/** `address` is where the session was connected when the tool was offered. */
export type OfferedTool = { ref: ToolRef; definition: JsonObject; sent: ModelTool; session: Session; address?: string };

/** The tools by the names that the model knows them by. */
export type Offer = { tools: Map<string, OfferedTool>; findings: Finding[] };

/** Which calls run without asking. `tools` holds the `toolKey` of each that the user named. */
export type Policy = { readOnly: boolean; tools: readonly string[] };

export const toolKey = ({ serverId, name }: Omit<ToolRef, "serverName">): string => JSON.stringify([serverId, name]);

/** That a tool is read-only is its server's word. */
export const runsUnasked = ({ readOnly, tools }: Policy, { ref, definition }: OfferedTool): boolean =>
  (readOnly && at(definition, "annotations", "readOnlyHint") === true) || tools.includes(toolKey(ref));

export const addressOf = (session: Session): string | undefined =>
  session.state.getState().client?.context.config.address;

const MAX_NAME = 64;

/** Whether every API takes the name. */
export const isLegalName = (name: string): boolean => /^[A-Za-z_][\w-]{0,63}$/.test(name);

/** The nearest name that every API takes and that is not `taken`. */
export function freeName(wanted: string, taken: ReadonlySet<string>): string {
  const base = wanted.replace(/[^\w-]/gu, "_").replace(/^(?![A-Za-z_])/, "_");
  for (let count = 1; ; count++) {
    const suffix = count === 1 ? "" : `_${count}`;
    const name = base.slice(0, MAX_NAME - suffix.length) + suffix;
    if (!taken.has(name)) return name;
  }
}

/** A tool's definition for a model. The schema is the server's own, unchanged. */
export const modelTool = (name: string, definition: JsonObject): ModelTool => ({
  name,
  description: asString(definition.description),
  inputSchema: definition.inputSchema ?? { type: "object" },
});

/**
 * Names the tools for a model, and leaves out those that are only for Apps. `given` has the names that earlier requests
 * used, by `toolKey`: they never pass to another tool, or a model would reach a server that it did not mean.
 */
export function offerTools(servers: ChatServer[], given: ReadonlyMap<string, string> = new Map()): Offer {
  const findings: Finding[] = [];
  const listed = new Map<string, Omit<OfferedTool, "sent">>();
  const counts = new Map<string, number>();
  for (const { id, name: serverName, session, tools } of servers) {
    for (const definition of tools.filter((tool) => isVisibleTo("model", tool))) {
      const ref = { serverId: id, serverName, name: asString(definition.name) ?? "" };
      const key = toolKey(ref);
      if (ref.name && !listed.has(key)) {
        listed.set(key, { ref, definition, session, address: addressOf(session) });
        counts.set(ref.name, (counts.get(ref.name) ?? 0) + 1);
      } else findings.push(leftOut(ref));
    }
  }

  const taken = new Set(given.values());
  const names = new Map(given);
  const name = (key: string, chosen: string) => taken.add(chosen) && names.set(key, chosen);
  // A tool that can keep its name comes first, so that no alias takes it.
  for (const [key, { ref }] of listed)
    if (!names.has(key) && isLegalName(ref.name) && counts.get(ref.name) === 1 && !taken.has(ref.name))
      name(key, ref.name);

  const tools = new Map<string, OfferedTool>();
  for (const [key, tool] of listed) {
    const { ref, definition } = tool;
    const isShared = counts.get(ref.name) !== 1 || taken.has(ref.name);
    const alias = names.get(key) ?? freeName(isShared ? `${ref.serverName.slice(0, 20)}_${ref.name}` : ref.name, taken);
    name(key, alias);
    tools.set(alias, { ...tool, sent: modelTool(alias, definition) });
    if (alias !== ref.name) findings.push(aliased(ref, alias));
  }
  return { tools, findings };
}

function leftOut({ serverName, name }: ToolRef): Finding {
  const what = name ? `a second tool named ${clip(name, 80)}` : "a tool without a name";
  const message = `${clip(serverName, 80)} lists ${what}, which the model is not offered.`;
  return CHAT.finding("chat/tool-left-out", message, "Give each tool a name of its own.");
}

function aliased({ serverName, name }: ToolRef, alias: string): Finding {
  const about = { item: { kind: "tools" as const, name } };
  if (isLegalName(name)) {
    const message = `Another tool is named ${name} too, so the model knows that of ${clip(serverName, 80)} as ${alias}.`;
    return CHAT.finding("chat/name-collision", message, "To keep the name, offer only one in a new chat.", about);
  }
  const message = `Some model APIs refuse the name ${clip(name, 80)}, so the model knows this tool as ${alias}.`;
  const fix = "Use up to 64 letters, digits, _ and -, and start with a letter. Not every host renames a tool.";
  return CHAT.finding("chat/name-alias", message, fix, about);
}
