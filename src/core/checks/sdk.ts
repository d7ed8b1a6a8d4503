import "../no-eval";
import type { ZodType } from "zod/v4";
import type { Finding } from "../finding";
import { at, formatPath, toPlain, type Json } from "../json/value";
import { isModern } from "../revisions";

const RESULT_SCHEMAS = new Map([
  ["initialize", "InitializeResultSchema"],
  ["tools/list", "ListToolsResultSchema"],
  ["tools/call", "CallToolResultSchema"],
  ["resources/list", "ListResourcesResultSchema"],
  ["resources/templates/list", "ListResourceTemplatesResultSchema"],
  ["resources/read", "ReadResourceResultSchema"],
  ["prompts/list", "ListPromptsResultSchema"],
  ["prompts/get", "GetPromptResultSchema"],
  ["completion/complete", "CompleteResultSchema"],
] as const);

/** Tells the server's author when most clients would never show this result. */
export async function sdkFindings(method: string, result: Json, revision: string | undefined): Promise<Finding[]> {
  const name = [...RESULT_SCHEMAS].find(([known]) => known === method)?.[1];
  const isInterim = (at(result, "resultType") ?? "complete") !== "complete" || at(result, "task") !== undefined;
  if (!name || isInterim) return [];
  const schemas = isModern(revision)
    ? await import("@modelcontextprotocol/core")
    : await import("@modelcontextprotocol/sdk/types.js");
  const schema: ZodType = schemas[name];
  const [issue] = schema.safeParse(toPlain(result)).error?.issues ?? [];
  if (!issue) return [];
  const place = formatPath(["result", ...issue.path.map((key) => (typeof key === "number" ? key : String(key)))]);
  const reason =
    issue.code === "invalid_union" ? "fits none of the shapes allowed there" : `is wrong: ${issue.message}`;
  return [
    {
      id: "sdk/rejects",
      severity: "warning",
      message: `A client built on the official SDK rejects this whole message, because ${place} ${reason}.`,
      fix: `Make the result of ${method} fit the specification's schema.`,
      evidence: [],
    },
  ];
}
