import "../../../core/base/no-eval";
import clsx from "clsx";
import { Maximize2, Minimize2, PictureInPicture2, RotateCw, ShieldCheck } from "lucide-react";
import { useEffect, useRef, useState } from "react";
import { readView } from "../../../core/client/extensions/apps/view";
import { toFailure } from "../../../core/base/finding";
import { clip } from "../../../core/base/format";
import type { JsonObject } from "../../../core/json/value";
import type { Exchange } from "../../../core/trace/exchange";
import { Button, IconButton } from "../../kit/button";
import { Waiting } from "../../kit/empty";
import { Segmented } from "../../kit/segmented";
import { useTab } from "../../state/tab/context";
import { LinkedFindings } from "../../views/findings/linked-findings";
import type { Run } from "../../state/tab/runs";
import { Slot } from "../../state/tab/slot";
import { AppFrame } from "./app-frame";
import type { ViewMemory } from "./run-view";
import { useCall } from "./use-call";
import { useSurroundings, type AppQuestion } from "./use-surroundings";
import { ViewTools } from "./view-tools";
import { recordedList } from "../../../core/client/protocol/recorded";

const WIDTHS = { Fit: undefined, Phone: 375, Tablet: 768, Desktop: 1200 };

const LEAVING = { inline: "Shrink", fullscreen: "Leave full screen", pip: "Put back" };

/** Not classes, which every embed would load. */
const FLOATING = {
  inset: "auto 12px 12px auto",
  width: "min(440px, 100vw - 24px)",
  height: "min(440px, 100dvh - 24px)",
  boxShadow: "0 8px 24px rgb(0 0 0 / 0.25)",
};

const memories = new WeakMap<Exchange, ViewMemory>();

/** A call's memory lasts as long as its row in the log. A view may start before there is one. */
function useMemory({ first }: Run): ViewMemory {
  const [memory] = useState(() => (first && memories.get(first)) ?? { state: null });
  useEffect(() => {
    if (first) memories.set(first, memory);
  }, [first, memory]);
  return memory;
}

type Props = { tool: JsonObject; uri: string; run: Run; draft?: string };

/** A tool's view for one run of that tool. */
export function AppPane({ tool, uri, run, draft }: Props) {
  const { session } = useTab();
  const { around, round, view, bridge, mode, modes, isClosed, findings, question, said } = useSurroundings(uri);
  const [preset, setPreset] = useState<keyof typeof WIDTHS>("Fit");
  /** The pane can fill the window while its view stays inline. */
  const [isEnlarged, setEnlarged] = useState(false);
  const [isStrict, setStrict] = useState(false);
  const memory = useMemory(run);
  const box = useRef<HTMLDivElement>(null);
  const isOnTop = isEnlarged || mode !== "inline";
  useCall(bridge, run, draft);

  useEffect(() => {
    let current = true;
    const listed = recordedList(session.trace, "resources")?.items.find((resource) => resource.uri === uri);
    void session
      .call("resources/read", { uri })
      .then((reply) => readView(uri, reply, listed))
      .catch(toFailure)
      .then((read) => {
        if (!current) return;
        for (const finding of "finding" in read ? [read.finding] : read.findings) around.report(finding);
        if ("finding" in read) around.close();
        else around.setView(read);
      });
    return () => void (current = false);
  }, [session, uri, around, round]);

  // The top layer escapes every container, and the frame stays where it is, so the view is not reloaded.
  useEffect(() => {
    if (isOnTop) box.current?.showPopover();
  }, [isOnTop]);

  function leaveTop() {
    setEnlarged(false);
    if (modes.includes("inline")) around.requestMode("inline");
    else around.close();
  }
  const entering = modes.includes("fullscreen") ? "Full screen" : "Enlarge";
  const leaving = modes.includes("inline") ? LEAVING[mode] : "Close the view";
  const isFloating = mode === "pip";

  return (
    <div
      ref={box}
      role="group"
      aria-label="App"
      popover={isOnTop ? "manual" : undefined}
      onKeyDown={({ key }) => key === "Escape" && isOnTop && leaveTop()}
      style={isFloating ? FLOATING : undefined}
      className={clsx(
        "flex flex-col gap-2",
        isOnTop && "size-full bg-surface p-3 text-ink",
        isFloating && "rounded-md border",
      )}
    >
      <div className="flex flex-wrap items-center gap-1.5">
        <span className="min-w-0 flex-1 basis-24 truncate text-xs text-muted">App, in a sandbox · {uri}</span>
        {!isFloating && (
          <Segmented
            label="Width of the view"
            options={Object.keys(WIDTHS) as (keyof typeof WIDTHS)[]}
            value={preset}
            onChange={setPreset}
          />
        )}
        <div className="ml-auto flex items-center gap-1">
          {!isFloating && (
            <IconButton
              icon={ShieldCheck}
              label="Strict policy: no eval, and no scripts or workers from blob: or data:"
              aria-pressed={isStrict}
              onClick={() => {
                setStrict(!isStrict);
                around.reload();
              }}
            />
          )}
          <IconButton icon={RotateCw} label="Reload the view" onClick={() => around.reload()} />
          {modes.includes("pip") && !isFloating && (
            <IconButton icon={PictureInPicture2} label="Picture in picture" onClick={() => around.requestMode("pip")} />
          )}
          <Button
            look="quiet"
            small
            icon={isOnTop ? Minimize2 : Maximize2}
            onClick={() => {
              if (isOnTop) leaveTop();
              else if (modes.includes("fullscreen")) around.requestMode("fullscreen");
              else setEnlarged(true);
            }}
          >
            {isOnTop ? leaving : entering}
          </Button>
        </div>
      </div>
      {question && <Consent question={question} />}
      {isClosed && <p className="text-xs text-muted">The view is closed. Reload it to see it.</p>}
      {!view && !isClosed && <Waiting>Reading the view…</Waiting>}
      {view && (
        <div
          className={clsx(
            "overflow-x-auto",
            view.hasBorder && "rounded-md border bg-panel",
            isOnTop && "min-h-0 flex-1",
          )}
        >
          <AppFrame
            view={view}
            isStrict={isStrict}
            tool={tool}
            mode={mode}
            width={isFloating ? undefined : WIDTHS[preset]}
            memory={memory}
            around={around}
            bridge={bridge}
          />
        </div>
      )}
      <div
        hidden={isFloating}
        className="flex shrink-0 flex-col gap-2 overflow-y-auto empty:hidden"
        style={{ maxHeight: isOnTop ? "35%" : undefined }}
      >
        {bridge?.getAppCapabilities()?.tools && <ViewTools bridge={bridge} />}
        {Object.entries(said).map(([kind, text]) => (
          <p key={kind} className="text-xs wrap-anywhere text-muted">
            {kind}: <code>{text}</code>
          </p>
        ))}
        {Object.keys(said).length > 0 && <Slot slot="AppNote" />}
        <LinkedFindings findings={findings} className="max-h-64 shrink-0 overflow-y-auto" />
      </div>
    </div>
  );
}

function Consent({ question: { wish, detail, verb, answer } }: { question: AppQuestion }) {
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => {
    box.current?.scrollIntoView({ block: "nearest" });
  }, []);
  return (
    <div ref={box} role="alert" className="flex flex-wrap items-center gap-2 rounded-md bg-warn-soft px-2.5 py-2">
      <p className="min-w-0 flex-1 basis-56 wrap-anywhere">
        {wish} <code className="block text-xs whitespace-pre-wrap">{clip(detail, 2000)}</code>
      </p>
      <div className="flex gap-2">
        <Button onClick={() => answer(true)}>{verb}</Button>
        <Button onClick={() => answer(false)}>Refuse</Button>
      </div>
    </div>
  );
}
