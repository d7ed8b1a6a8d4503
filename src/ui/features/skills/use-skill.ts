import { useEffect, useState } from "react";
import { useStore } from "zustand";
import type { Finding } from "../../../core/base/finding";
import { recordedSkill, type RecordedSkill } from "../../../core/client/extensions/skills/recorded";
import { SkillReader } from "../../../core/client/extensions/skills/requests";
import { directoryVerdicts, readVerdicts, type SkillVerdict } from "../../../core/client/extensions/skills/verdicts";
import type { Trace } from "../../../core/trace/trace";
import { useSession, useTab, useTraceVersion } from "../../state/tab/context";
import { LatestJob, stopOf } from "../../state/tab/job";
import { perTab } from "../../state/tab/per-tab";

/** A skill, with the verdicts on the latest reading of each file and directory, by path. */
export type JudgedSkill = RecordedSkill & { verdicts: Map<string, SkillVerdict[]> };

async function judged(trace: Trace, uri: string): Promise<JudgedSkill | null> {
  const skill = recordedSkill(trace, uri);
  if (!skill) return null;
  const verdicts = new Map<string, SkillVerdict[]>();
  for (const [path, pages] of skill.directories) verdicts.set(path, directoryVerdicts(skill, path, pages));
  for (const [path, reads] of skill.reads) {
    const read = reads.at(-1);
    if (read && read.outcome !== "pending") verdicts.set(path, await readVerdicts(skill, path, read));
  }
  return { ...skill, verdicts };
}

/** What the trace shows of a skill: null if it has no entry for it, and undefined until that is known. */
export function useSkill(uri: string): JudgedSkill | null | undefined {
  const { trace } = useTab().session;
  const version = useTraceVersion();
  const [skill, setSkill] = useState<JudgedSkill | null>();
  useEffect(() => {
    let isLatest = true;
    judged(trace, uri).then((latest) => isLatest && setSkill(latest), reportError);
    return () => void (isLatest = false);
  }, [trace, uri, version]);
  return skill;
}

const jobOf = perTab((tab) => new LatestJob<{ uri: string }, unknown>(tab.closed));

export type Fetching = {
  /** Undefined where nothing can be fetched: in a trace, without a connection, or while something is. */
  fetch?: (work: (reader: SkillReader) => Promise<unknown>) => void;
  stop?: () => void;
  failure?: Finding;
};

/** The tab's one piece of work on skills, as it bears on this one. */
export function useFetching(uri: string): Fetching {
  const tab = useTab();
  const isConnected = useSession(({ client }) => client !== undefined);
  const job = useStore(jobOf(tab).state);
  const stop = stopOf(job);
  const fetch: Fetching["fetch"] = (work) =>
    void jobOf(tab).start({ uri }, (signal) => work(new SkillReader(tab.session, signal)));
  return {
    fetch: isConnected && !stop ? fetch : undefined,
    stop,
    failure: job?.status === "failed" && job.progress.uri === uri ? job.failure : undefined,
  };
}
