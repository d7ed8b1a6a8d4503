import { clip } from "../../../base/format";
import { Pace } from "../../../base/wait";
import { briefJson } from "../../../json/print";
import { asString, at } from "../../../json/value";
import type { Trace } from "../../../trace/trace";
import type { Verdict } from "../../protocol/extension";
import { declaresList } from "../../protocol/lists";
import { recordedPages, recordedServer } from "../../protocol/recorded";
import { entriesIn, latestHandshake, recordedSkills, type RecordedSkill } from "./recorded";
import { directoryVerdicts, entryVerdicts, FIXES, readVerdicts, type SkillRule } from "./verdicts";

const verdict = (id: SkillRule, fault: string | false, seq: number): Verdict => ({
  id,
  status: fault ? "failed" : "passed",
  message: fault || undefined,
  fix: FIXES[id],
  evidence: [seq],
});

function capabilityVerdicts(trace: Trace, skills: RecordedSkill[]): Verdict[] {
  const handshake = latestHandshake(trace);
  const hasEntries = skills.some(({ versions }) =>
    versions.some(({ exchange }) => exchange.seq > (handshake?.seq ?? 0)),
  );
  const { capabilities } = recordedServer(trace);
  const isDeclared = declaresList(capabilities, "skills");
  if (!handshake || !(isDeclared || hasEntries)) return [];
  const fault = isDeclared
    ? !capabilities.resources && "The server declares skills, but not the resources that they are read as."
    : "The server gave skills, but does not declare the extension.";
  return [verdict("skills/capability", fault, handshake.seq)];
}

function nameVerdicts(trace: Trace): Verdict[] {
  const uris = new Map<string | undefined, string>();
  return recordedPages(trace, "skills").flatMap((page) =>
    entriesIn(page).map(({ uri, frontmatter }) => {
      const name = asString(at(frontmatter, "name"));
      const other = name === undefined ? undefined : uris.get(name);
      uris.set(name, uri);
      const fault =
        other !== undefined && `${clip(other, 100)} and ${clip(uri, 100)} are both named ${briefJson(name)}.`;
      return verdict("skills/repeated-name", fault, page.seq);
    }),
  );
}

/** Every verdict that a trace gives on its skills. */
export async function reviewSkills(trace: Trace): Promise<Verdict[]> {
  const skills = recordedSkills(trace);
  const verdicts = [...capabilityVerdicts(trace, [...skills.values()]), ...nameVerdicts(trace)];
  const pace = new Pace();
  for (const skill of skills.values()) {
    if (pace.isDue) await pace.rest();
    verdicts.push(...entryVerdicts(skill));
    for (const [path, pages] of skill.directories) verdicts.push(...directoryVerdicts(skill, path, pages));
    for (const [path, reads] of skill.reads)
      for (const read of reads) {
        // A read that got no answer says nothing once another has followed it.
        const counts = read.response !== undefined || (read === reads.at(-1) && read.outcome !== "pending");
        if (counts) verdicts.push(...(await readVerdicts(skill, path, read)));
      }
  }
  return verdicts;
}
