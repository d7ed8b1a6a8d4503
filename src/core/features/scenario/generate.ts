import { SCENARIO } from "../../base/catalogue/scenario";
import type { Client } from "../../client/protocol/client";
import { listAll, type ListKind } from "../../client/protocol/lists";
import { Failure } from "../../base/finding";
import { clip } from "../../base/format";
import { Pace } from "../../base/wait";
import { printJson, textOf } from "../../json/print";
import { asArray, asObject, asString, at, isObject, type Json, type JsonObject } from "../../json/value";
import { Candidates, take } from "../compare/candidates";
import { mayDestroy } from "../replay/rerun";
import { sampleValue } from "../../schema/sample";
import { promptSchema } from "../../schema/string-arguments";
import { validate } from "../../schema/validate";
import { maskSecretMembers, secretPaths, type KnownSecrets } from "../../secrets";
import { secretsOfSettings } from "../../client/settings/credentials";
import { asWritten } from "./record";

const MAX_RESOURCES = 5;

const MAX_TRIES = 30;

/**
 * Arguments that are known to fit, if any can be found. Only the required ones are given: an optional one is better
 * left to the server's default.
 */
function fittingArguments(schema: Json): Json | undefined {
  const sample = sampleValue(schema);
  const required = asArray(at(schema, "required")).flatMap((key) => asString(key) ?? []);
  const plain = Object.fromEntries(required.map((key) => [key, at(sample, key) ?? null]));
  const fits = (args: Json) => isObject(args) && validate(schema, args).length === 0;
  const found = fits(plain) ? plain : [...take(new Candidates(schema).ofSchema(schema), MAX_TRIES), sample].find(fits);
  return found && maskSecretMembers(found, { schema });
}

/** As the specification has it, a tool may write, and reach outside its server, unless it says otherwise. */
const mayActOutside = ({ annotations }: JsonObject) =>
  at(annotations, "readOnlyHint") !== true && at(annotations, "openWorldHint") !== false;

const NETWORK_URL = /\b(https?|wss?|s?ftp):\/\//i;

function defaultsIn(schema: Json | undefined): Json[] {
  if (Array.isArray(schema)) return schema.flatMap(defaultsIn);
  return Object.entries(asObject(schema) ?? {}).flatMap(([key, value]) =>
    key === "default" ? [value ?? null] : defaultsIn(value),
  );
}

/** Whether the server would be handed a URL that nobody chose, as a sample or as its own default. */
const mayFetch = (schema: Json, args: Json) => NETWORK_URL.test(printJson([args, defaultsIn(schema)]));

function stepOf(name: Json | undefined, operation: JsonObject, more: JsonObject[], known: KnownSecrets): JsonObject {
  const masked = (value: Json) => maskSecretMembers(value, { known });
  return {
    name: clip(textOf(masked(asString(name) || "unnamed")), 100),
    operation: asWritten(masked(operation)),
    assertions: asWritten([{ type: "success" }, ...more]),
  };
}

/**
 * Steps that try what a server lists. Nothing is called here. `leftOut` names the tools that may destroy something
 * or change the outside world, `withUrl` those that may fetch a URL, and `unfit` those for which no valid arguments
 * were found. Only the first `most` items of a list count.
 */
export async function stepsFromSchemas(
  client: Client,
  destructive: boolean,
  most = Infinity,
): Promise<{ steps: JsonObject[]; leftOut: string[]; withUrl: string[]; unfit: string[] }> {
  const steps: JsonObject[] = [];
  const leftOut: string[] = [];
  const withUrl: string[] = [];
  const unfit: string[] = [];
  const known = secretsOfSettings([client.context.config]);
  const step = (name: Json | undefined, operation: JsonObject, more: JsonObject[] = []) =>
    stepOf(name, operation, more, known);
  async function list(kind: ListKind, key: string) {
    if (at(client.capabilities, kind) === undefined) return [];
    const { items, findings, isWhole } = await listAll(client, kind);
    const fault = !isWhole && findings.at(-1);
    if (items.length === 0 && fault) throw new Failure(fault);
    const named = items.filter((item) => asString(item[key])).slice(0, kind === "resources" ? MAX_RESOURCES : most);
    const listed = named
      .filter((item) => secretPaths(item[key] ?? null, { known }).length === 0)
      .map((item) => ({ type: "contains", path: kind, value: item[key] }));
    steps.push(step(`List the ${kind}`, { type: `list_${kind}` }, listed));
    return named;
  }

  const pace = new Pace();
  for (const tool of await list("tools", "name")) {
    if (pace.isDue) await pace.rest();
    const schema = tool.inputSchema ?? {};
    const args = fittingArguments(schema);
    if ((mayDestroy(tool) || mayActOutside(tool)) && !destructive) leftOut.push(asString(tool.name) ?? "");
    else if (args === undefined) unfit.push(asString(tool.name) ?? "");
    else if (mayFetch(schema, args)) withUrl.push(asString(tool.name) ?? "");
    else steps.push(step(tool.name, { type: "tool_call", tool: tool.name, arguments: args }));
  }
  for (const { uri } of await list("resources", "uri")) steps.push(step(uri, { type: "read_resource", uri }));
  for (const prompt of await list("prompts", "name"))
    steps.push(
      step(prompt.name, { type: "get_prompt", name: prompt.name, arguments: fittingArguments(promptSchema(prompt)) }),
    );
  if (steps.length > 0) return { steps, leftOut, withUrl, unfit };
  throw SCENARIO.failure(
    "scenario/nothing",
    "The server declares no tools, resources or prompts.",
    "Write the steps by hand.",
  );
}
