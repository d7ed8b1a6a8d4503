import { blocksOf, readContents } from "../../../core/content/blocks";
import { at, type Json } from "../../../core/json/value";
import { printAnswer } from "../answer";
import { printBlock, printValue } from "../content";
import type { SessionFlags } from "../flags";
import { withSession } from "../session";
import { resolveTarget } from "../target";

export async function run(uri: string, target: string | undefined, flags: SessionFlags): Promise<number> {
  function show(result: Json) {
    const contents = blocksOf(at(result, "contents"));
    if (contents.length === 0) printValue(result);
    for (const entry of contents) printBlock(readContents(entry, { uri }), contents.length > 1);
  }
  return withSession(await resolveTarget(target, flags), flags, (session) =>
    printAnswer(session, { method: "resources/read", params: { uri }, show }, flags),
  );
}
