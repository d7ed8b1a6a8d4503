import { asString, at, type Json } from "../json/value";
import { blocksOf } from "./blocks";

/** What a message of a workflow prompt reports. `heading` is its opening words and `body` the remainder. */
type Step = { kind: "call" | "result" | "failure"; tool?: string; heading: string; body: string };

const CALL = /^Calling tool '([^'\n]{1,200})' with parameters:\s*/;
const RESULT = /^Tool result:\s*/;
const FAILURE = /^Error executing tool(?: '[^'\n]{1,200}')?:\s*/;
const PLANNED = /^ {0,4}\d{1,3}\. `?([\w./-]{1,200})`?(?: - |: |\r?$)/gm;

export function readStep(text: string): Step | undefined {
  const start = text.slice(0, 400);
  const call = CALL.exec(start);
  const result = RESULT.exec(start);
  const match = call ?? result ?? FAILURE.exec(start);
  if (!match) return undefined;
  const kind = call ? "call" : result ? "result" : "failure";
  return { kind, tool: call?.[1], heading: match[0].trim(), body: text.slice(match[0].length) };
}

export type PlannedTool = { tool: string; state: "ran" | "failed" | "called" | "left" };

/** The tools that a workflow prompt planned or called, with what became of each. Empty for any other prompt. */
export function readWorkflow(messages: Json[]): PlannedTool[] {
  const tools: PlannedTool[] = [];
  let current: PlannedTool | undefined;
  for (const message of messages.slice(0, 500)) {
    const text = asString(at(blocksOf(at(message, "content")), 0, "text"))?.slice(0, 8000) ?? "";
    const step = readStep(text);
    if (step?.tool) {
      current = tools.find(({ tool, state }) => tool === step.tool && state === "left");
      if (!current) tools.push((current = { tool: step.tool, state: "left" }));
      current.state = "called";
    } else if (step && current) current.state = step.kind === "result" ? "ran" : "failed";
    else if (tools.length === 0 && at(message, "role") === "assistant" && /^.{0,80}\bplan\b.{0,80}:/i.test(text)) {
      for (const [, tool = ""] of text.matchAll(PLANNED)) tools.push({ tool, state: "left" });
    }
  }
  // A numbered list alone may be anybody's plan.
  return current ? tools : [];
}
