import clsx from "clsx";
import { AppWindow, ChevronRight, ScrollText, TextCursorInput } from "lucide-react";
import { memo, use, useState } from "react";
import { useStore } from "zustand";
import { clip, formatCount, formatDuration } from "../../../core/base/format";
import { viewUriOf } from "../../../core/client/extensions/apps/tool";
import { readArguments } from "../../../core/features/chat/arguments";
import type { ToolCall } from "../../../core/features/chat/turns";
import { Badge, type Tone } from "../../kit/badge";
import { IconButton } from "../../kit/button";
import { Section } from "../../kit/section";
import { app } from "../../state/app/app-state";
import { useTab } from "../../state/tab/context";
import { LinkedFindings } from "../../views/findings/linked-findings";
import { TextView } from "../../views/viewer/text-view";
import { textOfParts } from "./attachments";
import { CallProgress, CallResult } from "./call-result";
import { Decision } from "./decision";
import { openInTab, showTab, tabOfRows, tabOfTool } from "./links";
import { LiveChat } from "./use-chat";
import { at } from "../../../core/json/value";

const STATUSES: Record<ToolCall["status"], [Tone, string]> = {
  writing: ["neutral", "Being written"],
  waiting: ["accent", "Waits for you"],
  approved: ["neutral", "Queued"],
  running: ["accent", "Running"],
  answered: ["ok", "OK"],
  failed: ["bad", "No answer"],
  stopped: ["warn", "Stopped"],
  denied: ["neutral", "Denied"],
  "not-run": ["warn", "Not run"],
  unrecorded: ["neutral", "Not in the trace"],
};

const FITS: Record<NonNullable<ToolCall["fit"]>, [Tone, string]> = {
  fits: ["neutral", "Fits the schema"],
  breaks: ["warn", "Breaks the schema"],
  unchecked: ["neutral", "Not fully checked"],
  broken: ["bad", "Broken arguments"],
};

const Mark = ({ look: [tone, text] }: { look: [Tone, string] }) => <Badge tone={tone}>{text}</Badge>;

export const CallCard = memo(function CallCard({ call }: { call: ToolCall }) {
  const home = useTab();
  const chat = use(LiveChat);
  const { tool, status, fit, answer, sent, ms, first, argumentsText, editedText } = call;
  // The links go when their tab closes.
  useStore(app, ({ tabs }) => tabs);
  const logged = tabOfRows(call);
  const owner = chat ? tabOfTool(tool) : logged;
  const definition = tool && owner?.session.state.getState().client?.tools.get(tool.name);
  const [isChosenOpen, setOpen] = useState<boolean>();
  const hasView = viewUriOf(definition) !== undefined;
  const isUnsent = status === "writing" || status === "waiting" || status === "approved";
  // A view can pass the arguments on to its server, so it gets them early only with the user's leave.
  const [earlyFor, setEarlyFor] = useState<string>();
  const isEarly = earlyFor === call.name;
  if (!isEarly && hasView && isUnsent && chat?.runsUnasked(call)) setEarlyFor(call.name);
  const isOpen = isChosenOpen ?? (hasView && (first !== undefined || isEarly));
  const isWaiting = status === "waiting";
  const isError = sent?.isError ?? (answer?.error !== undefined || at(answer?.result, "isError") === true);
  const name = clip(tool?.name ?? call.name, 80) || "(no name)";
  const text = editedText ?? argumentsText;

  return (
    <div
      role="group"
      tabIndex={-1}
      aria-label={`Call of ${name}`}
      className={clsx("flex min-w-0 flex-col gap-1 rounded-md border px-2.5 py-1.5", isWaiting && "border-accent")}
    >
      <div className="flex flex-wrap items-center gap-x-1.5">
        <button
          type="button"
          aria-expanded={isOpen}
          onClick={() => setOpen(!isOpen)}
          className="flex h-6 min-w-0 items-center gap-1 rounded font-mono text-xs font-semibold"
        >
          <ChevronRight className={isOpen ? "rotate-90" : undefined} />
          <span className="truncate">{name}</span>
        </button>
        {tool && owner !== home && <span className="text-xs text-muted">of {clip(tool.serverName, 30)}</span>}
        <Mark look={status === "answered" && isError ? ["bad", "Error"] : STATUSES[status]} />
        {fit && <Mark look={FITS[fit]} />}
        {editedText !== undefined && <Badge>Edited</Badge>}
        {call.unasked && status !== "approved" && status !== "not-run" && <Badge>Ran unasked</Badge>}
        <span className="ml-auto text-xs text-muted tabular-nums">
          {ms !== undefined && formatDuration(ms)}
          {ms !== undefined && sent && ` · about ${formatCount(sent.tokens)} tokens`}
        </span>
        {hasView && isUnsent && !isEarly && (
          <IconButton
            icon={AppWindow}
            label="Give the arguments to the view now. It can pass them on to its server"
            text="Preview"
            onClick={() => {
              setEarlyFor(call.name);
              setOpen(true);
            }}
          />
        )}
        {logged && (
          <IconButton
            icon={ScrollText}
            label="Show this call in the log"
            text="Log"
            onClick={() => {
              logged.showEvent(first?.seq);
              showTab(logged);
            }}
          />
        )}
        {owner && tool && fit && fit !== "broken" && (
          <IconButton
            icon={TextCursorInput}
            label="Open the form with these values"
            text="Form"
            onClick={() => openInTab(owner, tool.name, readArguments(text).value)}
          />
        )}
      </div>
      {isOpen || isWaiting || fit === "broken" ? (
        <TextView text={text} label="Arguments" />
      ) : (
        text.trim() !== "{}" && <Line text={text} />
      )}
      {isOpen && editedText !== undefined && (
        <Section title="As the model wrote them">
          <TextView text={argumentsText} label="The model's arguments" />
        </Section>
      )}
      <LinkedFindings findings={call.findings} />
      {chat && isWaiting && <Decision chat={chat} call={call} definition={definition} />}
      {status === "running" && logged && <CallProgress call={call} tab={logged} />}
      {isOpen ? (
        <CallResult
          call={call}
          tab={logged ?? (isEarly ? owner : undefined)}
          definition={definition}
          isEarly={isEarly}
        />
      ) : (
        sent && <Line text={`→ ${textOfParts(sent.parts)}`} className="text-muted" />
      )}
    </div>
  );
});

const Line = ({ text, className }: { text: string; className?: string }) => (
  <p className={clsx("truncate font-mono text-xs", className)}>{clip(text, 300)}</p>
);
