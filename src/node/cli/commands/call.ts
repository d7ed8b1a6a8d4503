import { toolParams } from "../../../core/client/protocol/call";
import { readBlock } from "../../../core/content/blocks";
import { jsonInText } from "../../../core/content/detect";
import { readToolResult } from "../../../core/content/tool-result";
import { printJson } from "../../../core/json/print";
import { asString, at, type Json } from "../../../core/json/value";
import { defineCommand, EXAMPLE_URL, Operand } from "../flags/command";
import { printAnswer } from "../session/answer";
import { printBlock, printLabel, printValue } from "../../terminal/content";
import { ANSWER_JSON, SESSION_FLAGS, targetOperand } from "../flags/target";
import { readArguments } from "../files/input";
import { withTarget } from "../session/session";
import { ARGUMENT_FLAGS } from "../flags/arguments";
import { argumentsFor, findTool } from "../session/arguments";

export default defineCommand({
  operands: { name: new Operand<string>("<TOOL>", "the tool's name"), target: targetOperand() },
  flags: { ...SESSION_FLAGS, ...ARGUMENT_FLAGS },
  examples: [`call add --arg a=1 --arg b=2 ${EXAMPLE_URL}`, "call add --args @in.json -- ./server"],
  notes: [
    "The schema says what the text of an `--arg` means, so `zip=01234` can be a string. Repeat a name for a list (`--arg tag=a --arg tag=b`), and use dots for an object (`--arg page.size=5`). Either also takes JSON. An unknown name, a wrong type or a value outside an enum exits with 2 before the call.",
    "`--args` is sent as given, even if it breaks the schema, and `--arg` is laid over it. Loupe follows a task to its end, and checks the result against the output schema.",
  ],
  json: ANSWER_JSON,
  async run({ name, target }, flags) {
    const base = await readArguments(flags.args);
    return withTarget(target, { ...flags, asks: true }, async (session) => {
      const { client } = session;
      // The definition says which arguments go in headers, whether a task is required, and what the output must be.
      const tool = await findTool(client, name);
      const args = await argumentsFor(tool?.inputSchema, "tools", { base, pairs: flags.arg });
      const params = toolParams(client, name, args, tool);
      return printAnswer(session, { method: "tools/call", params, outputSchema: tool?.outputSchema, show }, flags);
    });
  },
});

function show(result: Json) {
  const { content, structured } = readToolResult(result);
  if (content.length === 0) return printValue(structured ?? result);
  for (const block of content) printBlock(readBlock(block));
  if (structured === undefined || content.some((block) => repeats(block, structured))) return;
  printLabel("structured content");
  printValue(structured);
}

/** Whether a text block says just what the structured content does: as its JSON, or as its only member. */
function repeats(block: Json, structured: Json): boolean {
  const text = asString(at(block, "text"));
  if (text === undefined) return false;
  const forms = [jsonInText(text) ?? text, { content: text }, { result: text }];
  return forms.map((form) => printJson(form)).includes(printJson(structured));
}
