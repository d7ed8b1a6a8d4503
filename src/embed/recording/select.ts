import { EMBED } from "../../core/base/catalogue/embed";
import { plural } from "../../core/base/format";
import { parseFilter } from "../../core/trace/filter";
import type { Step } from "./steps";

export type Selection = Partial<Record<"messages" | "filter" | "tool" | "prompt" | "resource", string>>;

const refuse = (message: string, fix: string) => EMBED.failure("embed/options", message, fix);

function rangesOf(messages: string): [number, number][] {
  const parts = messages.replace(/\s*[-–]\s*/g, "-").match(/[^\s,]+/g) ?? [];
  return parts.map((part) => {
    const [, first, last = first] = /^(\d+)(?:-(\d*))?$/.exec(part) ?? [];
    const range: [number, number] = [Number(first), last === "" ? Infinity : Number(last)];
    if (range[0] <= range[1]) return range;
    throw refuse(`"${part}" in this embed's messages is no number or range.`, 'Write them as messages="1-4, 9, 12-".');
  });
}

/** The steps that pass all that the author has set. Throws if there are none, since that is never what was meant. */
export function selectSteps(steps: Step[], { messages, filter, tool, prompt, resource }: Selection): Step[] {
  const ranges = rangesOf(`${messages ?? ""}`);
  const parsed = parseFilter(filter ?? "");
  if (!parsed.ok)
    throw refuse(`This embed's filter is wrong: ${parsed.problem}.`, "Write it as in the log's filter box.");
  const name = tool || prompt || resource;
  const method = tool ? "tools/call" : prompt ? "prompts/get" : "resources/read";
  const selected = steps.filter(
    ({ number, exchange }) =>
      (ranges.length === 0 || ranges.some(([first, last]) => number >= first && number <= last)) &&
      (!name || (exchange.method === method && exchange.target === name)) &&
      parsed.test(exchange),
  );
  if (selected.length > 0) return selected;
  if (steps.length === 0) throw refuse("The trace has no messages.", "Record it again.");
  throw refuse(
    `The trace has ${plural(steps.length, "message")}, and this embed's options leave none.`,
    "Remove messages, filter, tool, prompt and resource to see them all, with their numbers.",
  );
}
