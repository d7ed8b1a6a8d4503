import type { RequirementId } from "../../../base/catalogue/requirements";
import type { Fault } from "../../../base/finding";
import { clip, formatCount, plural } from "../../../base/format";
import { describeSide, diffJson } from "../../../json/diff";
import { isSame } from "../../../json/equal";
import { briefJson } from "../../../json/print";
import { at, formatPath } from "../../../json/value";
import { MASK } from "../../../secrets";
import { httpStatusOf, type Exchange } from "../../../trace/exchange";
import { readMessage } from "../../../trace/messages";
import type { Verdict } from "../../protocol/extension";
import { describeRefusal } from "../../protocol/failures";
import { skillPath } from "../../protocol/lists";
import { measuresOf, type Frontmatter, type Measures } from "./content";
import { childrenOf, fileAt, joinPath, MAIN_FILE, type SkillEntry } from "./entry";
import { entryFaults, isDigest, isSize } from "./entry-rules";
import { directoryListing, entriesIn, type RecordedSkill, type Version } from "./recorded";

export type SkillRule = RequirementId & `skills/${string}`;

export const FIXES: Record<SkillRule, string> = {
  "skills/capability": 'Declare "resources", and "io.modelcontextprotocol/skills" under "extensions".',
  "skills/entry": 'Give the uri of SKILL.md, its frontmatter, and each file once with digest and size, or "dynamic".',
  "skills/format": "Follow the Agent Skills format: https://agentskills.io/specification",
  "skills/limits": "Split the skill. Hosts need not load more than 512 files or 16 MiB.",
  "skills/repeated-name": "Rename one of them, or hosts must tell them apart by their paths.",
  "skills/get": "Answer skills/get with the entry of every skill that you serve.",
  "skills/readable": "Serve each listed file with resources/read, as text or as a base64 blob.",
  "skills/size": "Count the bytes that resources/read gives, in UTF-8 for text. Hosts refuse the file otherwise.",
  "skills/digest": "Hash the bytes that resources/read gives, line ends included. Hosts refuse the file otherwise.",
  "skills/frontmatter": "Send every field of the front matter as YAML 1.2 reads it. Hosts refuse the skill otherwise.",
  "skills/complete": 'List every file of the skill in its resources and no other, or send "dynamic".',
  "skills/directory": "List the direct children of each of a skill's directories, or do not declare directoryRead.",
};

/** `isStale`: it held for the entry of the time, and does not for the latest one. */
export type SkillVerdict = Verdict & { id: SkillRule; isStale?: true };

const MASKED = `It holds the word ${MASK}, so a secret may have been masked when it was recorded.`;
const isMasked = ({ response }: Exchange) => response?.event.text.includes(MASK) ?? false;

/** Makes the verdicts that one exchange gives on one skill. */
function judgeOf(skill: RecordedSkill, exchange: Exchange) {
  const { entry, versions } = skill;
  const verdict = (id: SkillRule, status: Verdict["status"], detail?: string): SkillVerdict => ({
    id,
    status,
    message: detail && `The skill ${clip(skillPath(entry.uri), 100) || "without a URI"}: ${detail}`,
    fix: FIXES[id],
    evidence: [exchange.seq],
    item: { kind: "skills", name: entry.uri },
  });
  const plain = (id: SkillRule, fault: Fault) => verdict(id, fault ? "failed" : "passed", fault || undefined);
  const doubt = (id: SkillRule, reason: string) => verdict(id, "unjudged", reason);

  /** A skill may change at any moment, so what is served has to fit the entry from before it, or the latest. */
  function against(id: SkillRule, faultUnder: (entry: SkillEntry) => Fault, hasMask = false): SkillVerdict {
    const fault = faultUnder(entry);
    if (!fault) return plain(id, false);
    const connection = exchange.request?.event.connection;
    const own = versions.filter((version) => version.exchange.request?.event.connection === connection);
    const held = own.findLast((version) => version.exchange.seq < exchange.seq);
    const next = own.find((version) => version.exchange.seq > exchange.seq);
    if ([held, next].some((version) => version && !faultUnder(version.entry)))
      return { ...plain(id, false), isStale: true };
    if (!held) return doubt(id, `${fault} But that entry is from another time, and the skill may have changed.`);
    if (hasMask) return doubt(id, `${fault} ${MASKED}`);
    return plain(id, next ? fault : `${fault} The entry was not fetched again, and may be out of date.`);
  }

  /** The verdict on a request that brought no result. Only the server's own refusal is held against it. */
  function unanswered(id: SkillRule, what: string): SkillVerdict | undefined {
    const { result, error } = readMessage(exchange.response) ?? {};
    if (result !== undefined) return undefined;
    if (error === undefined || at(error, "data", "notRecorded"))
      return doubt(id, `The log holds no answer to ${what}.`);
    const refusal = `The server refused ${what}: ${describeRefusal(error, exchange)}.`;
    return [401, 403, 429].includes(httpStatusOf(exchange) ?? 0) ? doubt(id, refusal) : plain(id, refusal);
  }
  return { plain, doubt, against, unanswered };
}

const isListing = ({ exchange }: Version) => exchange.method === "skills/list";

/** What the latest entry from `skills/list` and the latest `skills/get` show. A host may go by either. */
export function entryVerdicts(skill: RecordedSkill): SkillVerdict[] {
  const listed = skill.versions.findLast(isListing);
  const fetched = skill.versions.findLast((version) => !isListing(version));
  const isOwn = fetched && !isSame(fetched.entry.sent, listed?.entry.sent);
  const verdicts = [listed ?? [], isOwn ? fetched : []].flat().flatMap(({ entry, exchange }) => {
    const { plain, doubt } = judgeOf(skill, exchange);
    return [...entryFaults(entry)].map(([id, fault]) =>
      fault && fault.includes(MASK) ? doubt(id, `${fault} ${MASKED}`) : plain(id, fault),
    );
  });
  const get = skill.gets.findLast(({ outcome }) => outcome !== "pending");
  return get ? [...verdicts, getVerdict(skill, get)] : verdicts;
}

/** Whether two entries say the same of a skill. */
export function agree(a: SkillEntry, b: SkillEntry): boolean {
  const files = (entry: SkillEntry) => entry.files.map(({ path, digest, size }) => `${path} ${digest} ${size}`).sort();
  return a.isDynamic === b.isDynamic && isSame(a.frontmatter, b.frontmatter) && isSame(files(a), files(b));
}

function getFault({ entry, versions }: RecordedSkill, get: Exchange): Fault {
  const [given] = entriesIn(get);
  if (given?.uri !== entry.uri)
    return `skills/get gave ${given?.uri ? `the entry of ${briefJson(given.uri)}` : "no entry"}.`;
  const listings = versions.filter(isListing);
  const before = listings.findLast(({ exchange }) => exchange.seq < get.seq)?.entry;
  const after = listings.find(({ exchange }) => exchange.seq > get.seq)?.entry;
  const isAtOdds = before && after && !given.isDynamic && agree(before, after) && !agree(before, given);
  return isAtOdds && "skills/get gave other files or front matter than skills/list did, both before and after it.";
}

function getVerdict(skill: RecordedSkill, get: Exchange): SkillVerdict {
  const { plain, unanswered } = judgeOf(skill, get);
  return unanswered("skills/get", "skills/get") ?? plain("skills/get", getFault(skill, get));
}

function frontmatterFault({ fields, fault }: Frontmatter, entry: SkillEntry): Fault {
  if (fault) return `SKILL.md ${fault}.`;
  const [first, ...more] = diffJson(entry.frontmatter ?? {}, fields);
  const others = more.length > 0 ? `, and ${plural(more.length, "more field")} too` : "";
  return (
    first &&
    `${clip(formatPath(first.path), 100)} is ${describeSide(first.after)} in SKILL.md and ${describeSide(first.before)} in the entry${others}.`
  );
}

/** What one `resources/read` shows. A dynamic skill has no size or digest to compare with. */
export async function readVerdicts(skill: RecordedSkill, path: string, read: Exchange): Promise<SkillVerdict[]> {
  const { plain, doubt, against, unanswered } = judgeOf(skill, read);
  const { entry } = skill;
  const name = clip(path, 100);
  const isListed = (one: SkillEntry) => path === MAIN_FILE || fileAt(one, path) !== undefined;
  const measures = await measuresOf(read);
  if (!measures) {
    const verdict =
      unanswered("skills/readable", `the read of ${name}`) ??
      plain("skills/readable", `The answer for ${name} holds neither its text nor its blob in base64.`);
    if (verdict.status === "unjudged") return [verdict];
    return isListed(entry) ? [{ ...verdict, ...(wasAddedLater(skill, read, isListed) && STALE) }] : [];
  }
  const verdicts = [plain("skills/readable", false)];
  if (isListed(entry)) verdicts.push(...byteVerdicts(skill, path, read, measures));
  else if (!entry.isDynamic)
    verdicts.push(against("skills/complete", (one) => !isListed(one) && `${name} is served, but not in the entry.`));
  const { frontmatter, hasMask } = measures;
  if (path !== MAIN_FILE || !frontmatter) return verdicts;
  const id = "skills/frontmatter";
  const mayBeMasked =
    hasMask || skill.versions.some(({ entry: one }) => JSON.stringify(one.frontmatter ?? "").includes(MASK));
  return verdicts.concat(
    frontmatter.doubt
      ? doubt(id, frontmatter.doubt)
      : against(id, (one) => frontmatterFault(frontmatter, one), mayBeMasked),
  );
}

const STALE = { status: "passed", message: undefined, isStale: true } as const;

const wasAddedLater = ({ versions }: RecordedSkill, read: Exchange, isListed: (entry: SkillEntry) => boolean) =>
  !versions.some(({ entry, exchange }) => exchange.seq < read.seq && isListed(entry));

function byteVerdicts(skill: RecordedSkill, path: string, read: Exchange, measures: Measures): SkillVerdict[] {
  if (skill.entry.isDynamic) return [];
  const { doubt, against } = judgeOf(skill, read);
  const { size, digest, hasMask } = measures;
  const name = clip(path, 100);
  const listed = fileAt(skill.entry, path);
  function sizeFault(entry: SkillEntry) {
    const due = fileAt(entry, path)?.size;
    return due !== size && `${name} has ${plural(size, "byte")}, and the entry says ${formatCount(due ?? 0)}.`;
  }
  function digestFault(entry: SkillEntry) {
    const due = fileAt(entry, path)?.digest;
    return due !== digest && `${name} hashes to ${clip(digest ?? "", 19)}, not to the entry's ${clip(due ?? "", 19)}`;
  }
  const digestDoubt = !isDigest(listed?.digest)
    ? `The entry has no valid digest for ${name}.`
    : !digest && "A browser hashes only for a page on https or localhost.";
  return [
    isSize(listed?.size)
      ? against("skills/size", sizeFault, hasMask)
      : doubt("skills/size", `The entry has no valid size for ${name}.`),
    digestDoubt ? doubt("skills/digest", digestDoubt) : against("skills/digest", digestFault, hasMask),
  ];
}

/** What one reading of a directory shows. */
export function directoryVerdicts(skill: RecordedSkill, path: string, pages: Exchange[]): SkillVerdict[] {
  const last = pages.at(-1);
  if (!last || last.outcome === "pending") return [];
  const { plain, doubt, against, unanswered } = judgeOf(skill, last);
  const id = "skills/directory";
  const name = path ? `the directory ${clip(path, 100)}` : "its directory";
  const refusal = unanswered(id, `the read of ${name}`);
  if (refusal) return path === "" || childrenOf(skill.entry, path).size > 0 ? [refusal] : [];
  if (!Array.isArray(at(readMessage(last.response)?.result, "resources")))
    return [plain(id, `The answer for ${name} has no "resources" array.`)];
  const { children, strays, isWhole } = directoryListing(pages);
  if (strays.length > 0)
    return [plain(id, `The answer for ${name} has ${briefJson(strays[0])}, which is not its child.`)];
  if (!isWhole) return [doubt(id, `The log does not hold the last page of ${name}.`)];

  function disagreement(entry: SkillEntry): Fault {
    const listed = childrenOf(entry, path);
    const served = new Set(children.map((child) => child.name));
    // An empty directory has no file by which an entry could name it.
    const extra = children.find((child) => !child.isDirectory && !listed.has(child.name));
    if (extra) return `${clip(joinPath(path, extra.name), 100)} is in its directory, but not in the entry.`;
    const lacking = [...listed.keys()].find((one) => !served.has(one));
    return lacking && `${clip(joinPath(path, lacking), 100)} is in the entry, but not in its directory.`;
  }
  const agreement = skill.entry.isDynamic ? [] : against("skills/complete", disagreement, pages.some(isMasked));
  return [plain(id, false)].concat(agreement);
}

/** Whether a host may use what these verdicts are on. Without a digest to compare with, nothing has passed. */
export function overall(verdicts: SkillVerdict[]): Verdict["status"] {
  if (verdicts.some(({ status }) => status === "failed")) return "failed";
  const isSure = verdicts.every(({ status, isStale }) => status === "passed" && !isStale);
  return isSure && verdicts.some(({ id }) => id === "skills/digest") ? "passed" : "unjudged";
}
