import { Check } from "lucide-react";
import { useMemo, useState, type MouseEvent } from "react";
import { clip } from "../../../core/base/format";
import { judgeArguments, readArguments } from "../../../core/features/chat/arguments";
import type { Chat } from "../../../core/features/chat/chat";
import { toolKey } from "../../../core/features/chat/tools";
import type { ToolCall } from "../../../core/features/chat/turns";
import { printJson } from "../../../core/json/print";
import type { JsonObject } from "../../../core/json/value";
import { Button } from "../../kit/button";
import { Findings } from "../../kit/findings";
import { GrowingTextarea } from "../../kit/inputs";
import { isRunKey } from "../../kit/keys";
import { cautionOf } from "../../panes/browse/items";
import { keepFocusNear } from "./keys";

type Props = { chat: Chat; call: ToolCall; definition?: JsonObject };

/** The next call's buttons can move under the pointer, so a double click decides only once. */
const once = (act: () => void) => (event: MouseEvent) => event.detail < 2 && act();

export function Decision({ chat, call: { key, tool, argumentsText }, definition }: Props) {
  const [edited, setEdited] = useState<string>();
  const judged = useMemo(
    () => (edited === undefined ? undefined : judgeArguments(edited, definition?.inputSchema ?? {})),
    [edited, definition],
  );
  const caution = definition && cautionOf(definition);
  const name = clip(tool?.name ?? "", 80);
  const indented = () => printJson(readArguments(argumentsText).value ?? {}, 2);
  const approve = () => void chat.approve(key, edited === indented() ? undefined : edited);
  const allow = () => tool && chat.setPolicy({ tools: [...chat.state.getState().policy.tools, toolKey(tool)] });

  return (
    <>
      {edited !== undefined && (
        <GrowingTextarea
          autoFocus
          aria-label="Edited arguments"
          aria-invalid={judged?.fit === "broken"}
          className="max-h-40 font-mono text-xs"
          value={edited}
          onChange={({ target }) => setEdited(target.value)}
          onKeyDown={(event) => {
            const isRun = isRunKey(event) && judged?.fit !== "broken";
            if (!isRun && event.key !== "Escape") return;
            keepFocusNear(event);
            if (isRun) approve();
            else setEdited(undefined);
          }}
        />
      )}
      <Findings findings={judged?.findings.map((finding) => ({ ...finding, fix: "" })) ?? []} />
      <div data-decision className="my-0.5 flex flex-wrap items-center gap-1.5">
        <Button
          look={caution ? "danger" : "primary"}
          icon={Check}
          data-command={`Approve ${name}`}
          disabled={judged?.fit === "broken"}
          onClick={once(approve)}
        >
          Approve
        </Button>
        <Button onClick={() => setEdited(edited === undefined ? indented() : undefined)}>
          {edited === undefined ? "Edit" : "Undo the edit"}
        </Button>
        <Button data-command={`Deny ${name}`} onClick={once(() => chat.deny(key))}>
          Deny
        </Button>
        {edited === undefined && (
          <Button look="quiet" onClick={once(allow)}>
            Allow for this chat
          </Button>
        )}
        {caution && <span className="text-xs wrap-anywhere text-bad">This tool {clip(caution, 100)}.</span>}
      </div>
    </>
  );
}
