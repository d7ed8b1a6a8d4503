import { CONTENT } from "../../base/catalogue/content";
import { answerOf } from "../../client/answer";
import { contentFindings } from "../../content/findings";
import type { Finding } from "../../base/finding";
import { EXTENSIONS } from "../../client/extensions";
import { isModern } from "../../base/spec/revisions";
import type { Violation } from "../../schema/validate";
import { asString, at, formatPath, type Json } from "../../json/value";
import type { Exchange } from "../../trace/exchange";
import { sdkFindings } from "./sdk";

export type AnswerContext = {
  /** The request that began the call, if the answer came on a later one. */
  first?: Exchange;
  outputSchema?: Json;
};

const MAX_SHOWN = 5;

async function outputFindings(result: Json, outputSchema: Json): Promise<Finding[]> {
  if (at(result, "isError") === true) return [];
  const structured = at(result, "structuredContent");
  if (structured === undefined) {
    const message = "The tool has an output schema, but the result has no structuredContent.";
    return [CONTENT.finding("tools/output-missing", message, "Return structuredContent, or remove the schema.")];
  }
  const { validate } = await import("../../schema/validate");
  const list = (some: Violation[]) =>
    some.slice(0, MAX_SHOWN).map(({ path, message }) => `${formatPath(["structuredContent", ...path])}: ${message}`);
  const violations = validate(outputSchema, structured);
  const rejected = violations.filter(({ unchecked }) => !unchecked);
  if (violations.length === 0) return [];
  if (rejected.length === 0)
    return [CONTENT.finding("tools/output-unchecked", list(violations).join("\n"), "The rest fits the output schema.")];
  // JSON Schema lets a validator take `format` for a note, so a value that breaks only that breaks no MUST.
  const broken = validate(outputSchema, structured, { formats: false }).filter(({ unchecked }) => !unchecked);
  if (broken.length === 0) {
    const message = [
      "Clients built on the official TypeScript SDK check formats, and reject this result.",
      ...list(rejected),
    ];
    const fix =
      'Send the value in its format (a date-time needs "Z" or an offset), or take "format" out of the schema.';
    return [CONTENT.finding("tools/output-format", message.join("\n"), fix)];
  }
  const message = ["The result breaks the tool's output schema.", ...list(broken)].join("\n");
  const fix = "Change the result or the schema. Clients built on the official SDK throw this result away.";
  return [CONTENT.finding("tools/output-schema", message, fix)];
}

/** Whether the real answer is still to come. A `resultType` that nobody knows is no excuse. */
export function isInterim(result: Json, revision: string | undefined): boolean {
  const type = asString(at(result, "resultType")) ?? "";
  const isDeferred = type === "input_required" || EXTENSIONS.some(({ resultTypes }) => resultTypes?.includes(type));
  return (isDeferred && (revision === undefined || isModern(revision))) || at(result, "task", "taskId") !== undefined;
}

/** The checks of an answer that are too slow to run on every frame. */
export async function answerFindings(
  exchange: Exchange,
  { first = exchange, outputSchema }: AnswerContext,
): Promise<Finding[]> {
  const result = answerOf(first, exchange)?.result;
  if (result === undefined || exchange.dir !== "out" || exchange.kind === "app") return [];
  const findings = isInterim(result, exchange.revision)
    ? []
    : await Promise.all([
        first.method === "tools/call" && outputSchema !== undefined
          ? outputFindings(result, outputSchema)
          : Promise.resolve([]),
        sdkFindings(first.method, result, exchange.revision),
      ]);
  return [...findings.flat(), ...contentFindings(first.method, result)].map((finding) => ({
    ...finding,
    evidence: [exchange.seq],
  }));
}
