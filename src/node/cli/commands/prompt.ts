import { blocksOf, readBlock } from "../../../core/content/blocks";
import { asArray, asString, at, type Json } from "../../../core/json/value";
import { printAnswer } from "../answer";
import { printBlock, printLabel, printValue } from "../content";
import type { RequestFlags } from "../flags";
import { readArguments } from "../input";
import { withSession } from "../session";
import { resolveTarget } from "../target";

export async function run(name: string, target: string | undefined, flags: RequestFlags): Promise<number> {
  const params = { name, arguments: (await readArguments(flags.args)) ?? {} };
  return withSession(await resolveTarget(target, flags), flags, (session) =>
    printAnswer(session, { method: "prompts/get", params, show }, flags),
  );
}

function show(result: Json) {
  const messages = asArray(at(result, "messages"));
  if (messages.length === 0) printValue(result);
  for (const message of messages) {
    printLabel(asString(at(message, "role")) ?? "no role");
    for (const block of blocksOf(at(message, "content") ?? message)) printBlock(readBlock(block));
  }
}
