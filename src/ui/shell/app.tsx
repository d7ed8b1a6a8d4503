import { X } from "lucide-react";
import { useEffect, useState } from "react";
import { useStore } from "zustand";
import { ConnectionBar } from "../panes/connection/connection-bar";
import { Boundary } from "../kit/boundary";
import { IconButton } from "../kit/button";
import { Findings } from "../kit/findings";
import { keepFocus } from "../kit/keep-focus";
import { onDemand } from "../kit/on-demand";
import { Measured } from "../kit/measured";
import { storedLayout } from "../state/storage/layout";
import { storageProblem } from "../state/storage/records";
import { TabContext, useTab } from "../state/tab/context";
import { app, keysShown, withEngine } from "../state/app/app-state";
import { Body } from "./body";
import { useDropTarget } from "./drop";
import { TopBar } from "./top-bar";
import { Features, Slot, useAdditions } from "../state/tab/slot";

const KeysDialog = onDemand(async () => (await withEngine(import("./keys-dialog"))).KeysDialog);
const Palette = onDemand(async () => (await withEngine(import("./palette"))).Palette);

const START_WIDTH = innerWidth;

export function App() {
  return (
    <Features value={useStore(app, (state) => state.features)}>
      <Page />
    </Features>
  );
}

function Page() {
  const { tabs, activeId, theme } = useStore(app);
  const tab = tabs.find(({ id }) => id === activeId);
  const [paletteOpen, setPaletteOpen] = useState(false);
  const showsKeys = useStore(keysShown);
  const drop = useDropTarget();
  useEffect(() => {
    function onKeyDown(event: KeyboardEvent) {
      const isTyping = (event.target as Element).closest?.("input, textarea, select, dialog, .monaco-editor");
      if (event.key === "?" && !isTyping) keysShown.setState(true);
      if (event.key !== "k" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      event.stopPropagation();
      setPaletteOpen((open) => !open);
    }
    // In the capture phase, or the JSON editor would keep the key for itself.
    addEventListener("keydown", onKeyDown, true);
    return () => removeEventListener("keydown", onKeyDown, true);
  }, []);

  return (
    <div className="loupe h-dvh" data-theme={theme} onClickCapture={keepFocus} {...drop.props}>
      <Measured width={START_WIDTH} layout={storedLayout} className="@container flex h-full flex-col">
        <Boundary>
          <TopBar onPalette={() => setPaletteOpen(true)} />
        </Boundary>
        <main className="flex min-h-0 flex-1 flex-col">
          <Notices />
          {tab && (
            <TabContext key={tab.id} value={tab}>
              <Boundary>
                <Bar />
              </Boundary>
              <Boundary>
                <Body />
              </Boundary>
              <Boundary>{paletteOpen && <Palette onClose={() => setPaletteOpen(false)} />}</Boundary>
            </TabContext>
          )}
          <Boundary>
            <Slot slot="Overlay" />
          </Boundary>
          <Boundary>{showsKeys && <KeysDialog onClose={() => keysShown.setState(false)} />}</Boundary>
        </main>
      </Measured>
      {drop.isOver && (
        <div className="pointer-events-none fixed inset-2 z-30 grid place-items-center rounded-lg border-2 border-dashed border-accent bg-surface/85 text-base font-medium backdrop-blur-sm">
          Drop a trace, a config file or a scenario
        </div>
      )}
    </div>
  );
}

function Bar() {
  const { kind } = useTab();
  const OfKind = useAdditions("bars").find((bars) => bars[kind])?.[kind] ?? ConnectionBar;
  return <OfKind />;
}

function Notices() {
  const notices = useStore(app, (state) => state.notices);
  const problem = useStore(storageProblem);
  const findings = problem ? [problem, ...notices] : notices;
  if (findings.length === 0) return null;
  function dismiss() {
    app.setState({ notices: [] });
    storageProblem.setState(undefined, true);
  }
  return (
    <div role="alert" className="flex max-h-48 shrink-0 items-start gap-1 overflow-y-auto border-b p-2">
      <Findings findings={findings} className="min-w-0 flex-1" />
      <IconButton icon={X} label="Dismiss" onClick={dismiss} />
    </div>
  );
}
