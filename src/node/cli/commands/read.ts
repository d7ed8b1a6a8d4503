import { blocksOf, readContents } from "../../../core/content/blocks";
import { at, type Json } from "../../../core/json/value";
import { defineCommand, EXAMPLE_URL, Operand } from "../flags/command";
import { printAnswer } from "../session/answer";
import { printBlock, printValue } from "../../terminal/content";
import { ANSWER_JSON, SESSION_FLAGS, targetOperand } from "../flags/target";
import { withTarget } from "../session/session";

export default defineCommand({
  operands: { uri: new Operand<string>("<URI>", "the resource's URI"), target: targetOperand() },
  flags: SESSION_FLAGS,
  examples: [`read file:///notes.md ${EXAMPLE_URL}`],
  json: ANSWER_JSON,
  async run({ uri, target }, flags) {
    function show(result: Json) {
      const contents = blocksOf(at(result, "contents"));
      if (contents.length === 0) printValue(result);
      for (const entry of contents) printBlock(readContents(entry, { uri }), contents.length > 1);
    }
    return withTarget(target, { ...flags, asks: true }, (session) =>
      printAnswer(session, { method: "resources/read", params: { uri }, show }, flags),
    );
  },
});
