import { RefreshCw } from "lucide-react";
import { useMemo, useState } from "react";
import { clip } from "../../../core/base/format";
import { contentOf, splitFrontmatter, textOfFile } from "../../../core/client/extensions/skills/content";
import { MAIN_FILE } from "../../../core/client/extensions/skills/entry";
import type { SkillVerdict } from "../../../core/client/extensions/skills/verdicts";
import { reveal } from "../../../core/features/advice/hidden-text";
import { fileAdvice } from "../../../core/features/advice/skills";
import type { Exchange } from "../../../core/trace/exchange";
import { Badge } from "../../kit/badge";
import { Button, IconButton, TextButton } from "../../kit/button";
import { Empty, Waiting } from "../../kit/empty";
import { useTab } from "../../state/tab/context";
import { BlockView } from "../../views/content/block-view";
import { Note, Title } from "../../views/content/parts";
import { TextPart } from "../../views/content/text-part";
import { FileTree, type Place } from "./file-tree";
import type { JudgedSkill } from "./use-skill";
import { LOOKS, StatusMark, statusOf, VerdictFindings } from "./verdicts";

type Props = { skill: JudgedSkill; place: Place; places: Place[]; onRead?: () => void; onOpen: (place: Place) => void };

const CHECKS = new Map([
  ["skills/size", "Size"],
  ["skills/digest", "Digest"],
  ["skills/frontmatter", "Front matter"],
]);

/** A file or a directory as it was last read, under the verdicts on it. */
export function PlaceView({ skill, place, places, onRead, onOpen }: Props) {
  const tab = useTab();
  const { path, isDirectory } = place;
  const read = (isDirectory ? skill.directories : skill.reads).get(path)?.at(-1);
  const verdicts = skill.verdicts.get(path) ?? [];
  const status = statusOf(skill, place);
  const name = reveal(clip(path || skill.entry.root, 300));
  if (read?.outcome === "pending" && tab.kind !== "trace") return <Waiting>Reading {name}…</Waiting>;
  if (!read && !isDirectory) return <Unread name={name} onRead={onRead} />;
  const inside = places.filter((one) => one.path && one.path.replace(/\/?[^/]*$/, "") === path);
  return (
    <section aria-label="File" tabIndex={0} className="flex h-full flex-col gap-2 overflow-y-auto px-4 py-3 *:shrink-0">
      <div className="flex min-h-7 flex-wrap items-center gap-x-3 gap-y-1 text-xs">
        <h3 className="font-mono text-sm font-semibold wrap-anywhere">{name}</h3>
        {status && <Badge tone={LOOKS[status].tone}>{LOOKS[status].word}</Badge>}
        {verdicts
          .filter(({ id }) => CHECKS.has(id))
          .map(({ id, status: own, isStale }) => (
            <span key={id} className="flex items-center gap-1 text-muted">
              <StatusMark status={isStale ? "unjudged" : own} />
              {CHECKS.get(id)}
            </span>
          ))}
        <span className="ml-auto flex items-center gap-2">
          {read && <TextButton onClick={() => tab.showEvent(read.seq)}>Show in the log</TextButton>}
          {onRead && <IconButton icon={RefreshCw} label="Read again" onClick={onRead} />}
        </span>
      </div>
      <VerdictFindings verdicts={verdicts} others={isDirectory ? [] : fileAdvice(skill, path)} />
      {doubtsOf(verdicts).map((doubt) => (
        <Note key={doubt}>{doubt}</Note>
      ))}
      {!isDirectory && skill.entry.isDynamic && (
        <Note>The skill is dynamic, so there is no digest to compare with.</Note>
      )}
      {isDirectory ? (
        <>
          {!read && <Note>This is what the entry lists. The directory itself has not been read.</Note>}
          {inside.length > 0 ? (
            <FileTree flat skill={skill} places={inside} onOpen={onOpen} />
          ) : (
            <Note>It is empty.</Note>
          )}
        </>
      ) : (
        read && <Content key={read.seq} read={read} path={path} hasFailed={status === "failed"} />
      )}
    </section>
  );
}

const doubtsOf = (verdicts: SkillVerdict[]) => [
  ...new Set(
    verdicts.flatMap(({ status, message = "", isStale }) =>
      isStale ? "The skill has changed since this was read." : status === "unjudged" ? reveal(message) : [],
    ),
  ),
];

function Unread({ name, onRead }: { name: string; onRead?: () => void }) {
  if (useTab().kind === "trace")
    return <Empty title={`The trace has no read of ${name}`}>The files that it has are marked in the list.</Empty>;
  return (
    <Empty title={`${name} has not been read`}>
      Like a host, Loupe fetches a skill's files only when you ask.
      <Button look="primary" disabled={!onRead} onClick={onRead}>
        Read
      </Button>
    </Empty>
  );
}

function Content({ read, path, hasFailed }: { read: Exchange; path: string; hasFailed: boolean }) {
  const [isForced, setForced] = useState(false);
  const content = useMemo(() => contentOf(read), [read]);
  const text = useMemo(() => (path === MAIN_FILE ? textOfFile(content) : undefined), [content, path]);
  const known = useMemo(() => ({ uri: path }), [path]);
  if (content === undefined) return null;
  if (hasFailed && !isForced)
    return (
      <p className="flex flex-wrap items-center gap-2 text-muted">
        A host must not use this content.
        <Button small onClick={() => setForced(true)}>
          Show it anyway
        </Button>
      </p>
    );
  const parts = text === undefined ? undefined : splitFrontmatter(text);
  if (text === undefined || !parts) return <BlockView value={content} known={known} />;
  // As it is, Markdown would take the front matter for a rule and a heading.
  const markdown = `${parts.yaml.replace(/^/gm, "    ")}\n${parts.body}`;
  const heading = <Title>Instructions</Title>;
  return <TextPart heading={heading} text={text} markdown={markdown} mimeType="text/markdown" fileName={MAIN_FILE} />;
}
