import { ADVICE } from "../../base/catalogue/advice";
import type { Finding } from "../../base/finding";
import { clip } from "../../base/format";
import { contentOf, textOfFile } from "../../client/extensions/skills/content";
import { recordedSkills, type RecordedSkill } from "../../client/extensions/skills/recorded";
import { skillPath } from "../../client/protocol/lists";
import type { Exchange } from "../../trace/exchange";
import type { Trace } from "../../trace/trace";
import { hiddenIn, hiddenText, reveal } from "./hidden-text";

const found = new WeakMap<Exchange, string | undefined>();

function hiddenInFile(path: string, read: Exchange): string | undefined {
  if (!found.has(read) && read.response) {
    const text = textOfFile(contentOf(read)) ?? "";
    // Only Markdown is read rendered. In a script or a template, a comment is in plain sight.
    found.set(read, hiddenIn(/\.(md|mdx|markdown)$/i.test(path) ? text : text.replaceAll("<!--", "")));
  }
  return found.get(read);
}

function adviceOn({ entry }: RecordedSkill, places: string, seq: number | undefined): Finding[] {
  const message = `The skill ${clip(skillPath(entry.uri), 100)} holds text that a model reads and a person does not see: ${places}.`;
  const fix = "Remove it. If the server is not yours, read the source before you let a model use it.";
  const item = { kind: "skills", name: entry.uri } as const;
  return [
    ADVICE.finding("advice/hidden-text", reveal(message), fix, { evidence: seq === undefined ? [] : [seq], item }),
  ];
}

/** Hidden text in a skill's entry. */
export function entryAdvice(skill: RecordedSkill): Finding[] {
  const places = hiddenText(skill.entry.sent);
  return places.length > 0 ? adviceOn(skill, places.join("; "), skill.versions.at(-1)?.exchange.seq) : [];
}

/** Hidden text in the latest read of one of a skill's files. */
export function fileAdvice(skill: RecordedSkill, path: string): Finding[] {
  const read = skill.reads.get(path)?.at(-1);
  const hidden = read && hiddenInFile(path, read);
  return hidden ? adviceOn(skill, `${clip(path, 100)} has ${hidden}`, read.seq) : [];
}

export const skillAdvice = (trace: Trace): Finding[] =>
  [...recordedSkills(trace).values()].flatMap((skill) =>
    entryAdvice(skill).concat([...skill.reads.keys()].flatMap((path) => fileAdvice(skill, path))),
  );
