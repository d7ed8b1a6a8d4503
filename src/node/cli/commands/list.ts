import { descriptionOf, LIST_KINDS, listAll, LISTS, type ListKind } from "../../../core/client/protocol/lists";
import { clip, formatBytes, plural } from "../../../core/base/format";
import { printJson, textOf } from "../../../core/json/print";
import { asArray, asNumber, asObject, asString, at, type Json, type JsonObject } from "../../../core/json/value";
import { defineCommand, EXAMPLE_URL, Operand } from "../flags/command";
import { toggle } from "../flags/flag";
import { exactText } from "../session/exact";
import { EXIT, exitCodeFor } from "../../terminal/exit";
import { printFindings } from "../../terminal/findings";
import { SESSION_FLAGS, targetOperand } from "../flags/target";
import { isUnreachable, loggedFindings, withTarget } from "../session/session";
import { indent, note, print, printJsonText } from "../../terminal/print";

export default defineCommand({
  operands: { kind: new Operand<ListKind>("<KIND>", "what to list").choices(LIST_KINDS), target: targetOperand() },
  flags: { ...SESSION_FLAGS, verbose: toggle("--verbose", "print whole descriptions, and each argument or file") },
  examples: [`list tools ${EXAMPLE_URL}`, "list resources --json -- node server.js"],
  json: "the result's exact text. Several pages are joined as `{tools}` or the like, with `findings` if the list is incomplete.",
  async run({ kind, target }, flags) {
    const { method, field, key, noun } = LISTS[kind];
    return withTarget(target, flags, async (session) => {
      const { items, rejected, findings, isWhole } = await listAll(session.client, kind);
      const all = [...items, ...rejected];
      const { exchanges } = session.trace.log;
      if (flags.json) {
        const [page, ...more] = exchanges.filter((exchange) => exchange.method === method);
        const exact = page?.outcome === "ok" && more.length === 0 ? exactText(page, ["result"]) : undefined;
        printJsonText(exact ?? printJson({ [field]: all, findings: findings.length > 0 ? findings : undefined }));
      } else {
        if (flags.verbose) await printInFull(all, kind);
        else for (const item of all) printItem(item, key);
        if (!flags.quiet && isWhole) note(["dim", plural(all.length, noun)]);
      }
      printFindings([...loggedFindings(session), ...findings]);
      return findings.some((finding) => isUnreachable(session, finding)) ? EXIT.unreachable : exitCodeFor(findings);
    });
  },
});

function printItem(item: JsonObject, key: string) {
  const details = key === "name" ? [signature(item)] : [asString(item.name), asString(item.mimeType), filesOf(item)];
  const rest = details.filter(Boolean).map((detail) => oneLine(`  ${detail}`));
  print(["bold", oneLine(asString(item[key]) ?? `(no ${key})`)], ...rest);
  const description = descriptionOf(item)?.trim().split("\n", 1)[0];
  if (description) print(["dim", indent(clip(description.trim(), 200))]);
}

async function printInFull(items: JsonObject[], kind: ListKind) {
  const { printArguments } = await import("../../terminal/arguments");
  const { promptSchema } = await import("../../../core/schema/string-arguments");
  for (const [index, item] of items.entries()) {
    if (index > 0) print("");
    printItem(
      { ...item, description: undefined, frontmatter: undefined, inputSchema: undefined, arguments: undefined },
      LISTS[kind].key,
    );
    const description = descriptionOf(item)?.trim();
    if (description) print(indent(description));
    printArguments(kind === "prompts" ? promptSchema(item) : item.inputSchema);
    for (const file of asArray(item.resources))
      print(indent(oneLine(textOf(at(file, "uri")))), ["dim", `  ${formatBytes(asNumber(at(file, "size")) ?? 0)}`]);
  }
}

/** How many files a skill lists, or that it is dynamic. */
const filesOf = ({ resources }: JsonObject) =>
  Array.isArray(resources) ? plural(resources.length, "file") : asString(resources);

const oneLine = (text: string) => text.replaceAll("\n", "\\n");

/** The arguments of a tool or prompt, as `a: number, b?: string`. */
function signature({ inputSchema, arguments: promptArguments }: JsonObject): string {
  const required = new Set(asArray(at(inputSchema, "required")));
  const properties = Object.entries(asObject(at(inputSchema, "properties")) ?? {});
  return [
    ...properties.map(([name, schema]) => `${name}${required.has(name) ? "" : "?"}${typeOf(schema)}`),
    ...asArray(promptArguments).map((one) => `${asString(at(one, "name"))}${at(one, "required") === true ? "" : "?"}`),
  ].join(", ");
}

function typeOf(schema: Json | undefined): string {
  const types = [at(schema, "type")].flat().filter((type) => typeof type === "string");
  return types.length > 0 ? `: ${types.join("|")}` : "";
}
