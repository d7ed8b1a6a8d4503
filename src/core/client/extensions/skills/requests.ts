import { COMMON } from "../../../base/catalogue/common";
import { messageOf } from "../../../base/finding";
import { formatBytes, formatCount } from "../../../base/format";
import { asString, at, type JsonObject } from "../../../json/value";
import type { Caller, Verdict } from "../../protocol/extension";
import { listAll, LISTS } from "../../protocol/lists";
import { recordedList } from "../../protocol/recorded";
import { joinPath, MAIN_FILE, uriAt } from "./entry";
import { DIRECTORY_READ, directoryListing, recordedSkill, recordedSkills, type RecordedSkill } from "./recorded";
import { agree, directoryVerdicts, FIXES, overall, readVerdicts, type SkillVerdict } from "./verdicts";

/** What one verification may fetch. A list of skills can be any length, and a dynamic skill any depth. */
const MAX_REQUESTS = 3000;
const MAX_BYTES = 64_000_000;

export const readsDirectories = (capabilities: JsonObject | undefined): boolean =>
  at(capabilities, "extensions", LISTS.skills.extension, "directoryRead") === true;

/** Fetches parts of skills, and only when asked: a host must not read a skill's files ahead of need. */
export class SkillReader {
  private requests = 0;
  private bytes = 0;

  constructor(
    private readonly session: Caller,
    private readonly signal?: AbortSignal,
  ) {}

  /** Fetches a skill's entry, whether the list has it or not. */
  get(uri: string) {
    return this.ask("skills/get", { uri });
  }

  async readFile(uri: string, path: string): Promise<Verdict["status"]> {
    const { exchange } = await this.ask("resources/read", { uri: this.uriOf(uri, path) });
    return overall(await this.confirmed(uri, (skill) => readVerdicts(skill, path, exchange)));
  }

  async readDirectory(uri: string, path: string): Promise<void> {
    const directory = this.uriOf(uri, path);
    const cursors = new Set<string | undefined>();
    for (let cursor: string | undefined; !cursors.has(cursor);) {
      cursors.add(cursor);
      cursor = asString(at((await this.ask(DIRECTORY_READ, { uri: directory, cursor })).result, "nextCursor"));
    }
    await this.confirmed(uri, (skill) => directoryVerdicts(skill, path, skill.directories.get(path) ?? []));
  }

  /** Reads all of a skill. Like a host, it goes no further than a SKILL.md that fails. */
  async verify(uri: string): Promise<void> {
    if ((await this.readFile(uri, MAIN_FILE)) === "failed") return;
    const { isDynamic, files } = this.skill(uri).entry;
    const listed = files.flatMap(({ path }) => path ?? []);
    const found = readsDirectories(this.session.client.capabilities) ? await this.walk(uri) : [];
    // A file that a directory has and the entry lacks is not the skill's, and must not be read.
    for (const path of new Set(isDynamic ? found : listed)) if (path !== MAIN_FILE) await this.readFile(uri, path);
  }

  /** Reads each directory, and gives the paths of their files. */
  private async walk(uri: string): Promise<string[]> {
    const files: string[] = [];
    const directories = new Set([""]);
    for (const directory of directories) {
      await this.readDirectory(uri, directory);
      for (const { name, isDirectory } of directoryListing(this.skill(uri).directories.get(directory) ?? []).children)
        if (isDirectory) directories.add(joinPath(directory, name));
        else files.push(joinPath(directory, name));
    }
    return files;
  }

  /** A mismatch may only mean that the skill has changed, which a fresh entry tells. */
  private async confirmed(uri: string, judge: (skill: RecordedSkill) => SkillVerdict[] | Promise<SkillVerdict[]>) {
    const verdicts = await judge(this.skill(uri));
    if (overall(verdicts) !== "failed") return verdicts;
    await this.get(uri);
    return judge(this.skill(uri));
  }

  private skill(uri: string): RecordedSkill {
    const skill = recordedSkill(this.session.trace, uri);
    if (!skill) throw new Error(`The log holds no entry for ${uri}.`);
    return skill;
  }

  private uriOf(uri: string, path: string): string {
    return path === MAIN_FILE ? uri : uriAt(this.skill(uri).entry, path);
  }

  private async ask(method: string, params: JsonObject) {
    this.signal?.throwIfAborted();
    if (++this.requests > MAX_REQUESTS || this.bytes > MAX_BYTES)
      throw COMMON.failure(
        "limit/skills",
        `Loupe verifies up to ${formatCount(MAX_REQUESTS)} requests and ${formatBytes(MAX_BYTES)} at a time, and left the rest unread.`,
        "Read the other files one by one in the page.",
      );
    const reply = await this.session.call(method, params, { signal: this.signal });
    this.bytes += reply.exchange.bytes;
    return reply;
  }
}

/** Reads every listed skill into the trace, where the review finds it. Gives only what that could not show. */
export async function verifyAll(session: Caller, signal: AbortSignal): Promise<Verdict[]> {
  const reader = new SkillReader(session, signal);
  const { items } = recordedList(session.trace, "skills") ?? (await listAll(session.client, "skills", signal));
  try {
    for (const uri of new Set(items.flatMap((item) => asString(item.uri) ?? []))) {
      await reader.get(uri);
      if (uri.endsWith(`/${MAIN_FILE}`)) await reader.verify(uri);
    }
    // A second listing tells a skill that has changed from a list that is wrong.
    const skills = [...recordedSkills(session.trace).values()];
    if (skills.some(({ entry, versions }) => versions.some((version) => !agree(version.entry, entry))))
      await listAll(session.client, "skills", signal);
    return [];
  } catch (error) {
    const message = signal.aborted ? "The probes were stopped." : messageOf(error);
    const open = ["skills/readable", "skills/size", "skills/digest", "skills/frontmatter"] as const;
    return open.map((id) => ({ id, status: "unjudged", message, fix: FIXES[id], evidence: [] }));
  }
}
