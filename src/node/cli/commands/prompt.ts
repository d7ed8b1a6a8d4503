import { blocksOf, readBlock } from "../../../core/content/blocks";
import { asArray, asString, at, type Json } from "../../../core/json/value";
import { defineCommand, EXAMPLE_URL, Operand } from "../flags/command";
import { printAnswer } from "../session/answer";
import { printBlock, printLabel, printValue } from "../../terminal/content";
import { ANSWER_JSON, SESSION_FLAGS, targetOperand } from "../flags/target";
import { readArguments } from "../files/input";
import { ARGUMENT_FLAGS } from "../flags/arguments";
import { promptArguments } from "../session/arguments";
import { withTarget } from "../session/session";

export default defineCommand({
  operands: { name: new Operand<string>("<NAME>", "the prompt's name"), target: targetOperand() },
  flags: { ...SESSION_FLAGS, ...ARGUMENT_FLAGS },
  examples: [`prompt review --arg language=go ${EXAMPLE_URL}`],
  json: ANSWER_JSON,
  async run({ name, target }, flags) {
    const base = await readArguments(flags.args);
    return withTarget(target, { ...flags, asks: true }, async (session) => {
      const params = { name, arguments: await promptArguments(session.client, name, { base, pairs: flags.arg }) };
      return printAnswer(session, { method: "prompts/get", params, show }, flags);
    });
  },
});

function show(result: Json) {
  const messages = asArray(at(result, "messages"));
  if (messages.length === 0) printValue(result);
  for (const message of messages) {
    printLabel(asString(at(message, "role")) ?? "no role");
    for (const block of blocksOf(at(message, "content") ?? message)) printBlock(readBlock(block));
  }
}
