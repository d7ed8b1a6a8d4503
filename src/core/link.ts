import { addressKind } from "./client/address";
import { TRANSPORT_CHOICES, type ServerConfig } from "./client/config";
import type { ListKind } from "./client/lists";
import type { Finding } from "./finding";
import { describeJsonError, parseJson } from "./json/parse";
import { printJson } from "./json/print";
import type { Json } from "./json/value";
import { maskAddress, withoutSecretMembers } from "./secrets";

/** What a link to the page fills in. It never connects or calls. */
type Link = {
  address: string;
  transport?: ServerConfig["transport"];
  item?: { kind: ListKind; name: string };
  args?: Json;
};

const ITEM_PARAMETERS: [string, ListKind][] = [
  ["tool", "tools"],
  ["prompt", "prompts"],
  ["resource", "resources"],
  ["template", "templates"],
];
const TRANSPORT_ALIASES = new Map([
  ["streamable-http", "http"],
  ["websocket", "ws"],
]);

export function readLink(search: string): { link?: Link; findings: Finding[] } {
  const query = new URLSearchParams(search);
  const findings: Finding[] = [];
  const warn = (message: string, fix: string) =>
    findings.push({ id: "input/link", severity: "warning", message, fix, evidence: [], source: "input" });

  const address = query.get("url") ?? query.get("serverUrl");
  const [parameter = "", kind] = ITEM_PARAMETERS.find(([name]) => query.has(name)) ?? [];
  if (address === null && !kind) return { findings };

  const asked = query.get("transport")?.toLowerCase();
  const transport = TRANSPORT_CHOICES.find((choice) => choice === (TRANSPORT_ALIASES.get(asked ?? "") ?? asked));
  if (asked && !transport)
    warn(
      `The link's transport "${asked}" is unknown, so it is detected instead.`,
      `Use one of ${TRANSPORT_CHOICES.join(", ")}.`,
    );

  const argsText = query.get("args");
  const args = argsText ? parseJson(argsText) : undefined;
  if (args && !args.ok)
    warn(`The link's args are not JSON. ${describeJsonError(args.error)}.`, `They were: ${argsText}`);

  if (address && addressKind({ address, transport: transport ?? "auto" }) === "stdio") {
    warn(
      `This link fills in a command: ${address}`,
      "Connect would run it on your computer. Do that only if you trust whoever gave you the link.",
    );
  }

  const item = kind && { kind, name: query.get(parameter) ?? "" };
  return { link: { address: address ?? "", transport, item, args: args?.ok ? args.value : undefined }, findings };
}

/** A link to `page`, without the secrets in the address and the arguments. */
export function writeLink(page: string, { address, transport, item, args }: Link): string {
  const query = new URLSearchParams({ url: maskAddress(address.trim()) });
  if (transport && transport !== "auto") query.set("transport", transport);
  const parameter = ITEM_PARAMETERS.find(([, kind]) => kind === item?.kind)?.[0];
  if (item && parameter) query.set(parameter, item.name);
  if (args !== undefined) query.set("args", printJson(withoutSecretMembers(args)));
  return `${page.replace(/[?#].*/s, "")}?${query}`;
}
