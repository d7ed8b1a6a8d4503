import { LISTS } from "../../client/protocol/lists";
import { readAnnotations } from "../../content/annotations";
import { printJson } from "../../json/print";
import { asString, at, type Json, type JsonObject } from "../../json/value";
import { expandTemplate, promptSchema, templateSchema } from "../../schema/string-arguments";
import { anchorOf } from "./anchors";
import { valuesInUri, type RecordedCall } from "./calls";
import { fact } from "./constraints";
import { codeFor, labelOf, leastArguments, resultOf, type Reach } from "./examples";
import type { Badge, Example, Item } from "./model";
import { tableOf } from "./tables";

const KINDS = {
  tools: { method: "tools/call", attribute: "tool", schemaOf: (item: JsonObject) => item.inputSchema ?? {} },
  resources: { method: "resources/read", attribute: "resource", schemaOf: () => undefined },
  templates: {
    method: "resources/read",
    attribute: "resource",
    schemaOf: (item: JsonObject) => templateSchema(asString(item.uriTemplate) ?? ""),
  },
  prompts: { method: "prompts/get", attribute: "prompt", schemaOf: promptSchema },
};

/** Only what the server declares: a hint that it leaves out gets no badge. */
function badgesOf({ annotations, execution }: JsonObject): Badge[] {
  const says = (hint: string, value = true) => at(annotations, hint) === value;
  const writes = !says("readOnlyHint");
  const all: (Badge | false)[] = [
    !writes && { label: "Read-only", tone: "ok" },
    says("readOnlyHint", false) && !says("destructiveHint") && { label: "Makes changes" },
    writes && says("destructiveHint") && { label: "Destructive", tone: "bad" },
    writes && says("destructiveHint", false) && { label: "Not destructive" },
    writes && says("idempotentHint") && { label: "Idempotent" },
    says("openWorldHint") && { label: "Open world" },
    says("openWorldHint", false) && { label: "Closed world" },
    at(execution, "taskSupport") === "required" && { label: "Runs as a task" },
    at(execution, "taskSupport") === "optional" && { label: "Can run as a task" },
  ];
  return all.filter((badge) => badge !== false);
}

function examplesFor(
  kind: keyof typeof KINDS,
  key: string,
  schema: Json | undefined,
  reach: Reach,
  calls: RecordedCall[],
) {
  const { method } = KINDS[kind];
  const codeWith = (args: JsonObject) =>
    codeFor(reach, method, kind === "templates" ? expandTemplate(key, args) : key, args);
  const recorded = calls.flatMap((call): Example[] => {
    if (call.method !== method) return [];
    const args = kind === "templates" ? valuesInUri(key, call.name) : call.name === key && call.args;
    if (!args) return [];
    const result = resultOf(call.result);
    const label = labelOf(args) + (result?.isError ? " (error)" : "");
    return [{ label, args: printJson(args), code: codeWith(args), result }];
  });
  if (recorded.length === 0) return [{ label: "", code: codeWith(schema === undefined ? {} : leastArguments(schema)) }];
  return recorded.toSorted((a, b) => Number(a.result?.isError) - Number(b.result?.isError));
}

export function itemOf(kind: keyof typeof KINDS, item: JsonObject, reach: Reach, calls: RecordedCall[]): Item {
  const { noun, key: keyName } = LISTS[kind];
  const key = asString(item[keyName]) ?? "";
  const schema = KINDS[kind].schemaOf(item);
  const isResource = keyName !== "name";
  const name = asString(item.name) || key;
  const title = asString(item.title ?? at(item.annotations, "title"));
  const { audience, priority } = readAnnotations({ annotations: item.annotations });
  return {
    anchor: anchorOf(noun, key),
    name,
    title: title === name ? undefined : title,
    description: asString(item.description),
    badges: badgesOf(item),
    facts: [
      ...fact("URI", isResource ? key : undefined),
      ...fact("Type", asString(item.mimeType)),
      ...fact("Audience", audience),
      ...fact("Priority", priority),
    ],
    tables: [
      ...(schema === undefined ? [] : [tableOf(isResource ? "Variables" : "Arguments", schema, "None.")]),
      ...(item.outputSchema ? [tableOf("Output", item.outputSchema, "An object of any shape.")] : []),
    ],
    examples: examplesFor(kind, key, schema, reach, calls),
    card: [KINDS[kind].attribute, key],
  };
}
