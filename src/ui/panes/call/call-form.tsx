import { Play } from "lucide-react";
import type { KeyboardEvent, ReactNode } from "react";
import type { Completer } from "../../../core/client/protocol/completion";
import type { ListKind } from "../../../core/client/protocol/lists";
import { at, type Json, type JsonObject } from "../../../core/json/value";
import { maskedPaths } from "../../../core/secrets";
import type { FormDraft } from "../../views/form/draft";
import { SchemaForm } from "../../views/form/schema-form";
import { Button } from "../../kit/button";
import { isRunKey, MODIFIER } from "../../kit/keys";
import { useSession, useTab } from "../../state/tab/context";
import { itemKey } from "../../state/tab/tab";
import { Caution, MaskCaution, useConfirmation } from "./confirmation";
import { useDraft } from "./use-draft";
import { useAnswer, useRuns } from "./use-runs";
import { Slot } from "../../state/tab/slot";

type Props = {
  kind: ListKind;
  name: string;
  method: string;
  schema?: Json;
  formless?: boolean;
  toParams: (values: Json) => JsonObject;
  complete?: Completer;
  /** Why to ask before running, as in "is marked destructive". */
  caution?: string;
  /** Shown below the fields. */
  extra?: (values: Json) => ReactNode;
  /** Shown beside the button. */
  options?: ReactNode;
};

/** Values in, one request out: the same for tools, prompts, resources and templates. */
export function CallForm({ kind, name, method, schema, formless, toParams, complete, caution, extra, options }: Props) {
  const tab = useTab();
  const connected = useSession((state) => state.client !== undefined);
  const item = itemKey(kind, name);
  const { draft, start, keep } = useDraft(item, schema);
  const answer = useAnswer(useRuns(item).at(-1));
  const canRun = draft.ok && connected;
  const values = draft.ok ? draft.value : {};
  const call = draft.ok && { kind, name, method, schema, values, params: toParams(values) };
  // A recording answers to the mask, as it has no other value.
  const masked = tab.kind === "server" ? maskedPaths(values) : [];
  const reasonToAsk = caution ?? masked[0];
  const { confirming, press, onClick, cancel } = useConfirmation(reasonToAsk, run);

  function edit(next: FormDraft) {
    keep(next);
    cancel();
  }

  function run() {
    tab.run(item, (callOptions) => tab.session.call(method, toParams(values), callOptions));
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.key === "Escape") cancel();
    if (!isRunKey(event) || event.repeat) return;
    event.preventDefault();
    if (canRun) press();
  }

  return (
    <div onKeyDown={onKeyDown} className="flex flex-col gap-3">
      {!formless && (
        <SchemaForm
          schema={schema}
          {...start}
          onChange={edit}
          serverError={answer?.error ?? (at(answer?.result, "isError") === true ? answer?.result : undefined)}
          complete={complete && ((field, typed) => complete(field, typed, values))}
        />
      )}
      {extra?.(values)}
      <div className="sticky bottom-0 z-10 -mx-4 -my-2 flex flex-col gap-2 bg-surface px-4 py-2 shadow-[0_-4px_4px_var(--color-surface)]">
        <MaskCaution paths={masked} confirming={confirming} />
        {confirming && caution && <Caution>This tool {caution}. It has not been called yet.</Caution>}
        <div className="flex flex-wrap items-center gap-x-2 gap-y-1">
          <Button
            look={confirming ? "danger" : "primary"}
            icon={Play}
            data-command={`Run ${name}`}
            title={`${MODIFIER}Enter`}
            disabled={!canRun}
            // Quick clicks repeat a harmless call.
            onClick={reasonToAsk === undefined ? press : onClick}
          >
            {confirming ? "Run anyway" : method === "resources/read" ? "Read" : "Run"}
          </Button>
          {confirming && <Button onClick={cancel}>Cancel</Button>}
          {options}
          {!draft.ok && (
            <span className="min-w-0 flex-1 text-xs wrap-anywhere text-muted">
              Nothing can be sent until {draft.faultAt || "the text"} is valid JSON.
            </span>
          )}
          {!connected && (
            <span className="text-xs text-muted">
              {tab.kind === "trace" ? "This is a trace. Replay it in Loupe to make calls." : "Connect first."}
            </span>
          )}
          {call && <Slot slot="CallAction" {...call} />}
        </div>
      </div>
      {call && <Slot slot="CallDetail" {...call} />}
    </div>
  );
}
