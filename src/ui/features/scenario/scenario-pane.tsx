import { Download, FilePlus, FolderOpen, Undo2, WandSparkles } from "lucide-react";
import { useState, type KeyboardEvent } from "react";
import { useStore } from "zustand";
import { syntaxOf } from "../../../core/features/scenario/document";
import { SCENARIO_SCHEMA } from "../../../core/features/scenario/schema";
import { JsonEditor } from "../../views/editor/json-editor";
import { Button, IconButton } from "../../kit/button";
import { FileButton } from "../../kit/file-button";
import { Findings } from "../../kit/findings";
import { Checkbox } from "../../kit/inputs";
import { isRunKey } from "../../kit/keys";
import { Segmented } from "../../kit/segmented";
import { Split } from "../../kit/split";
import { useSession, useTab } from "../../state/tab/context";
import { convert, draft, edit, generate, readDraft, replace, save } from "./draft";
import { useLoaded } from "./parser";
import { RunPane } from "./run-pane";
import { runOf, startScenario } from "./runs";

const SYNTAXES = ["JSON", "YAML"] as const;

export function ScenarioPane() {
  const tab = useTab();
  const { text, replaced, notice, problem } = useStore(draft);
  const client = useSession((state) => state.client);
  const running = useStore(runOf(tab).state, (job) => job?.status === "running");
  const [destructive, setDestructive] = useState(false);
  const isBlank = text.trim() === "";
  const loaded = useLoaded(text);
  const { scenario } = loaded;
  const syntax = isBlank ? "JSON" : syntaxOf(text);
  const run = scenario && client && !running ? () => void startScenario(tab, scenario, text) : undefined;

  function onKeyDown(event: KeyboardEvent) {
    if (!isRunKey(event)) return;
    event.preventDefault();
    run?.();
  }

  return (
    <div className="h-full" onKeyDown={onKeyDown}>
      <Split sizes={[52, 48]}>
        <div className="@container flex h-full flex-col">
          <div className="flex min-h-10 shrink-0 flex-wrap items-center gap-x-2 gap-y-1 border-b px-3 py-1">
            <FileButton small icon={FolderOpen} data-command="Open a scenario" onPick={(file) => void readDraft(file)}>
              Open
            </FileButton>
            <Button
              small
              icon={WandSparkles}
              disabled={!client}
              data-command="Generate a scenario"
              onClick={() => void generate(tab, destructive)}
            >
              Generate
            </Button>
            <div className="mr-auto text-xs text-muted">
              <Checkbox checked={destructive} onChange={({ target }) => setDestructive(target.checked)}>
                with destructive tools
              </Checkbox>
            </div>
            {replaced && (
              <IconButton icon={Undo2} label="Back to the previous draft" onClick={() => replace(replaced)} />
            )}
            {!isBlank && (
              <div className="flex items-center gap-1">
                <Segmented label="Syntax" options={SYNTAXES} value={syntax} onChange={(next) => void convert(next)} />
                <IconButton
                  icon={FilePlus}
                  data-command="New scenario"
                  label="New scenario"
                  text="New"
                  textFrom="wide"
                  onClick={() => replace({ text: "", name: "scenario" })}
                />
                <IconButton
                  icon={Download}
                  label="Download the scenario"
                  text="Download"
                  textFrom="wide"
                  data-command="Download the scenario"
                  onClick={save}
                />
              </div>
            )}
          </div>
          {problem && <Findings findings={[problem]} className="px-3 pt-2" />}
          <p role="status" className="px-3 pt-2 text-xs text-muted empty:hidden">
            {notice}
          </p>
          <JsonEditor
            label="Scenario"
            text={text}
            onChange={edit}
            schema={SCENARIO_SCHEMA}
            language={syntax === "JSON" ? "json" : "yaml"}
            problems={loaded.problems}
            className="mx-3 my-2 flex-auto basis-56"
          />
        </div>
        <RunPane text={text} loaded={loaded} onRun={run} />
      </Split>
    </div>
  );
}
