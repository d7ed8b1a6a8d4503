import { useMemo, useState, type FormEvent } from "react";
import { clip } from "../../../core/base/format";
import { latestHandshake, recordedSkills } from "../../../core/client/extensions/skills/recorded";
import { skillPath } from "../../../core/client/protocol/lists";
import { Button, TextButton } from "../../kit/button";
import { Input } from "../../kit/inputs";
import { usePaged } from "../../kit/paged";
import { Fold } from "../../kit/section";
import { Browser } from "../../panes/browse/browser";
import { useTab, useTraceVersion } from "../../state/tab/context";
import { useList } from "../../state/tab/use-list";
import { SkillPanes } from "./skill-panes";
import { useFetching } from "./use-skill";

export const SkillsPane = () => <Browser kind="skills" Panes={SkillPanes} footer={<Unlisted />} />;

/** A server need not list every skill that it serves. */
function Unlisted() {
  const tab = useTab();
  const listed = useList("skills").data?.items;
  const version = useTraceVersion();
  const fetched = useMemo(() => {
    const uris = new Set(listed?.map(({ uri }) => uri));
    const since = latestHandshake(tab.session.trace)?.seq ?? -1;
    const all = [...recordedSkills(tab.session.trace)];
    return all.flatMap(([uri, { gets }]) => (gets.some(({ seq }) => seq > since) && !uris.has(uri) ? uri : []));
    // oxlint-disable-next-line react-hooks/exhaustive-deps -- the trace grows in place
  }, [tab, listed, version]);
  const { shown, more } = usePaged(fetched, 5);
  if (tab.kind === "trace" && fetched.length === 0) return null;
  return (
    <div className="max-h-1/2 shrink-0 overflow-y-auto px-2 py-1 text-left text-xs">
      <Fold title="Skills that are not listed" startOpen={fetched.length > 0}>
        {shown.map((uri) => (
          <div key={uri} className="wrap-anywhere">
            <TextButton onClick={() => tab.open("skills", uri)}>{clip(skillPath(uri), 200)}</TextButton>
          </div>
        ))}
        {more}
        {tab.kind !== "trace" && <GetForm />}
      </Fold>
    </div>
  );
}

function GetForm() {
  const tab = useTab();
  const [typed, setTyped] = useState("");
  const uri = typed.trim();
  const { fetch } = useFetching(uri);
  function submit(event: FormEvent) {
    event.preventDefault();
    tab.open("skills", uri);
    fetch?.((reader) => reader.get(uri));
  }
  return (
    <form onSubmit={submit} className="flex gap-1 pb-1">
      <Input
        aria-label="URI of a skill"
        placeholder="skill://name/SKILL.md"
        value={typed}
        onChange={({ target }) => setTyped(target.value)}
        className="min-w-0 flex-1 font-mono"
      />
      <Button type="submit" disabled={!fetch || !uri}>
        Get
      </Button>
    </form>
  );
}
