import "../../base/no-eval";
import type { core, ZodType } from "zod/v4";
import { CONTENT } from "../../base/catalogue/content";
import type { Finding } from "../../base/finding";
import { Pace } from "../../base/wait";
import { asArray, asObject, asString, at, formatPath, toPlain, type Json } from "../../json/value";
import type { Message } from "../../trace/messages";
import { isModern } from "../../base/spec/revisions";

const SCHEMA_NAMES = [
  ["initialize", "InitializeResultSchema"],
  ["tools/list", "ListToolsResultSchema"],
  ["tools/call", "CallToolResultSchema"],
  ["resources/list", "ListResourcesResultSchema"],
  ["resources/templates/list", "ListResourceTemplatesResultSchema"],
  ["resources/read", "ReadResourceResultSchema"],
  ["prompts/list", "ListPromptsResultSchema"],
  ["prompts/get", "GetPromptResultSchema"],
  ["completion/complete", "CompleteResultSchema"],
] as const;
const RESULT_SCHEMAS = new Map<string, (typeof SCHEMA_NAMES)[number][1]>(SCHEMA_NAMES);

const SLICE = 100;
const LIST_FIELDS = ["tools", "resources", "resourceTemplates", "prompts"];

/** A long list is parsed a slice at a time, so that it never holds the page. */
async function firstIssue(schema: ZodType, result: Json) {
  const parse = (value: Json) => schema.safeParse(toPlain(value)).error?.issues[0];
  const field = LIST_FIELDS.find((name) => asArray(at(result, name)).length > SLICE);
  if (!field) return parse(result);
  const items = asArray(at(result, field));
  const pace = new Pace();
  for (let start = 0; start < items.length; start += SLICE) {
    const issue = parse({ ...asObject(result), [field]: items.slice(start, start + SLICE) });
    if (issue?.path[0] === field && typeof issue.path[1] === "number") issue.path[1] += start;
    if (issue) return issue;
    if (pace.isDue) await pace.rest();
  }
  return undefined;
}

const loadModern = () => import("@modelcontextprotocol/core");
const loadLegacy = () => import("@modelcontextprotocol/sdk/types.js");
let modern: Awaited<ReturnType<typeof loadModern>> | undefined;
let legacy: Awaited<ReturnType<typeof loadLegacy>> | undefined;
/** Kept, since even a repeated import takes longer than parsing a notification. */
const schemasFor = async (revision: string | undefined) =>
  isModern(revision) ? (modern ??= await loadModern()) : (legacy ??= await loadLegacy());

function describe(issue: core.$ZodIssue, within: string[]): string {
  const place = formatPath([...within, ...issue.path.map((key) => (typeof key === "number" ? key : String(key)))]);
  return `${place} ${issue.code === "invalid_union" ? "fits none of the shapes allowed there" : `is wrong: ${issue.message}`}`;
}

/** Tells the server's author when most clients would never show this result. */
export async function sdkFindings(method: string, result: Json, revision: string | undefined): Promise<Finding[]> {
  const name = RESULT_SCHEMAS.get(method);
  if (!name) return [];
  const schema: ZodType = (await schemasFor(revision))[name];
  const issue = await firstIssue(schema, result);
  if (!issue) return [];
  const message = `A client built on the official SDK rejects this whole message, because ${describe(issue, ["result"])}.`;
  return [CONTENT.finding("sdk/rejects", message, `Make the result of ${method} fit the specification's schema.`)];
}

/** A notification or request of the server's, and the path to it if it stands inside a result. */
type Sent = { method: string | undefined; params: Json | undefined; within: string[] };

export function serverMessagesIn(message: Message | undefined): Sent[] {
  if (message?.method !== undefined) return [{ method: message.method, params: message.params, within: [] }];
  if (at(message?.result, "resultType") !== "input_required") return [];
  return Object.entries(asObject(at(message?.result, "inputRequests")) ?? {}).map(([key, request]) => ({
    method: asString(at(request, "method")),
    params: at(request, "params"),
    within: ["result", "inputRequests", key],
  }));
}

/** What the SDK has against it: false if nothing, and undefined if it does not know the method. */
export async function sdkMessageFault({ method, params, within }: Sent, revision: string | undefined) {
  const { ServerNotificationSchema, ServerRequestSchema } = await schemasFor(revision);
  const known = [...ServerNotificationSchema.options, ...ServerRequestSchema.options];
  const schema: ZodType | undefined = known.find(({ shape }) => shape.method.value === method);
  if (!schema) return undefined;
  const issue = schema.safeParse(toPlain({ method, params })).error?.issues[0];
  return (
    issue !== undefined &&
    `A client built on the official SDK rejects this ${method}, because ${describe(issue, within)}.`
  );
}
