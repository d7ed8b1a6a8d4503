import { CircleAlert, CircleCheck, CircleHelp } from "lucide-react";
import type { Finding } from "../../../core/base/finding";
import { overall, type SkillVerdict } from "../../../core/client/extensions/skills/verdicts";
import type { Verdict } from "../../../core/client/protocol/extension";
import { findingOf } from "../../../core/features/checks/extension-part";
import { useSession } from "../../state/tab/context";
import { LinkedFindings } from "../../views/findings/linked-findings";
import type { JudgedSkill } from "./use-skill";

export const LOOKS = {
  passed: { Icon: CircleCheck, word: "Passed", tone: "ok", colour: "text-ok" },
  failed: { Icon: CircleAlert, word: "Failed", tone: "bad", colour: "text-bad" },
  unjudged: { Icon: CircleHelp, word: "Could not be judged", tone: "neutral", colour: "text-muted" },
} as const;

/** Undefined for what has not been read. A directory has no digest, so it is marked only when it fails. */
export function statusOf(skill: JudgedSkill, place: { path: string; isDirectory: boolean }) {
  const verdicts = skill.verdicts.get(place.path);
  const status = verdicts && overall(verdicts);
  return place.isDirectory && status !== "failed" ? undefined : status;
}

export function StatusMark({ status }: { status: Verdict["status"] | undefined }) {
  if (!status) return <span className="w-3.5 shrink-0" />;
  const { Icon, word, colour } = LOOKS[status];
  return <Icon role="img" aria-label={word} className={colour} />;
}

export function VerdictFindings({ verdicts, others = [] }: { verdicts: SkillVerdict[]; others?: Finding[] }) {
  const revision = useSession(({ server }) => server?.revision);
  return <LinkedFindings findings={[...verdicts.flatMap((verdict) => findingOf(verdict, revision)), ...others]} />;
}
