import { ShieldCheck, Square } from "lucide-react";
import { useState } from "react";
import { clip, formatBytes, plural } from "../../../core/base/format";
import { MAIN_FILE, totalSize } from "../../../core/client/extensions/skills/entry";
import { readsDirectories } from "../../../core/client/extensions/skills/requests";
import { entryVerdicts, overall } from "../../../core/client/extensions/skills/verdicts";
import { describeRefusal } from "../../../core/client/protocol/failures";
import { skillPath } from "../../../core/client/protocol/lists";
import { entryAdvice } from "../../../core/features/advice/skills";
import { reveal } from "../../../core/features/advice/hidden-text";
import { asString, at, type JsonObject } from "../../../core/json/value";
import { readMessage } from "../../../core/trace/messages";
import { Badge } from "../../kit/badge";
import { Button } from "../../kit/button";
import { Empty, Waiting } from "../../kit/empty";
import { Fold } from "../../kit/section";
import { Split } from "../../kit/split";
import { useSession, useTab } from "../../state/tab/context";
import { LinkedFindings } from "../../views/findings/linked-findings";
import { JsonTree } from "../../views/viewer/json-tree";
import { FileTree, placesOf, type Place } from "./file-tree";
import { PlaceView } from "./place-view";
import { useFetching, useSkill, type JudgedSkill } from "./use-skill";
import { VerdictFindings } from "./verdicts";

export function SkillPanes({ item, listed }: { item: JsonObject; listed: boolean }) {
  const uri = asString(item.uri) ?? "";
  const skill = useSkill(uri);
  if (skill === undefined) return null;
  return skill ? <Skill skill={skill} listed={listed} /> : <NoEntry uri={uri} />;
}

function NoEntry({ uri }: { uri: string }) {
  const { trace } = useTab().session;
  const { fetch, stop, failure } = useFetching(uri);
  if (stop) return <Waiting>Asking for the skill…</Waiting>;
  const get = trace.log.exchanges.findLast(
    ({ method, request }) => method === "skills/get" && at(readMessage(request)?.params, "uri") === uri,
  );
  const error = readMessage(get?.response)?.error;
  return (
    <Empty title={`There is no entry for ${clip(uri, 200)}`}>
      <p>
        {get && error ? `The server said: ${describeRefusal(error, get)}` : "A skill's URI is that of its SKILL.md."}
      </p>
      <LinkedFindings findings={failure ? [failure] : []} className="text-left text-ink" />
      {fetch && <Button onClick={() => fetch((reader) => reader.get(uri))}>Ask the server</Button>}
    </Empty>
  );
}

function Skill({ skill, listed }: { skill: JudgedSkill; listed: boolean }) {
  const { entry } = skill;
  const [path, setPath] = useState(MAIN_FILE);
  const isTrace = useTab().kind === "trace";
  const { fetch, stop, failure } = useFetching(entry.uri);
  const canWalk = useSession(({ server }) => readsDirectories(server?.capabilities));
  const places = placesOf(skill);
  const place = places.find((one) => one.path === path) ?? { path: MAIN_FILE, isDirectory: false };
  const description = asString(entry.frontmatter?.description);

  const readerOf = (one: Place) =>
    fetch && (canWalk || !one.isDirectory)
      ? () => fetch((reader) => reader[one.isDirectory ? "readDirectory" : "readFile"](entry.uri, one.path))
      : undefined;
  function open(one: Place) {
    setPath(one.path);
    if (!skill.verdicts.has(one.path)) readerOf(one)?.();
  }
  const verify = () => fetch?.((reader) => reader.verify(entry.uri));

  return (
    <Split sizes={[40, 60]}>
      <div className="flex h-full flex-col gap-3 overflow-y-auto px-4 py-3 *:shrink-0">
        <header className="flex flex-col gap-1.5">
          <div className="flex flex-wrap items-center gap-x-2 gap-y-1">
            <h2 className="font-mono text-base font-semibold wrap-anywhere">
              {reveal(clip(skillPath(entry.uri), 500))}
            </h2>
            {!listed && <Badge>not in the server's list</Badge>}
            {entry.frontmatter?.["allowed-tools"] !== undefined && (
              <Badge tone="warn" title="Its allowed-tools asks to use tools without the user's approval">
                asks for tools
              </Badge>
            )}
          </div>
          {description && <p className="whitespace-pre-wrap wrap-anywhere">{clip(description, 1100)}</p>}
        </header>
        <VerdictFindings
          verdicts={entryVerdicts(skill)}
          others={[...entryAdvice(skill), ...(failure ? [failure] : [])]}
        />
        <div className="flex flex-col gap-1.5">
          <div className="flex flex-wrap items-center gap-2">
            <Standing skill={skill} />
            {!isTrace && (
              <Button
                small
                icon={stop ? Square : ShieldCheck}
                disabled={!fetch && !stop}
                data-command={stop ? "Stop reading the skill" : "Verify all files of the skill"}
                onClick={stop ?? verify}
              >
                {stop ? "Stop" : "Verify all"}
              </Button>
            )}
          </div>
          <FileTree skill={skill} places={places} selected={place.path} onOpen={open} />
        </div>
        <Fold title="Entry">
          <JsonTree value={entry.sent} label="Entry" />
        </Fold>
      </div>
      <PlaceView key={place.path} skill={skill} place={place} places={places} onRead={readerOf(place)} onOpen={open} />
    </Split>
  );
}

/** How far the skill is verified. */
function Standing({ skill }: { skill: JudgedSkill }) {
  const { entry, verdicts } = skill;
  const passed = entry.files.filter(({ path = "" }) => overall(verdicts.get(path) ?? []) === "passed").length;
  const isBroken = entryVerdicts(skill).some(({ id, status }) => id === "skills/entry" && status === "failed");
  const hasFailed = isBroken || overall([...verdicts.values()].flat()) === "failed";
  return (
    <p role="status" className="mr-auto flex flex-wrap items-center gap-x-2 text-xs text-muted">
      {entry.isDynamic
        ? "Dynamic: it lists no files or digests"
        : `${plural(entry.files.length, "file")}, ${formatBytes(totalSize(entry))}`}
      {hasFailed ? (
        <Badge tone="bad">Failed</Badge>
      ) : (
        passed > 0 && (
          <Badge tone={passed === entry.files.length ? "ok" : "neutral"}>
            {passed === entry.files.length ? "All" : passed} passed
          </Badge>
        )
      )}
    </p>
  );
}
