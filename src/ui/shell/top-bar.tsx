import clsx from "clsx";
import { FileText, Moon, Plus, Search, Sun, SunMoon, X } from "lucide-react";
import { useEffect, useRef } from "react";
import { useStore } from "zustand";
import { StatusDot } from "../panes/connection/status";
import { Badge } from "../kit/badge";
import { Button, IconButton } from "../kit/button";
import { MODIFIER } from "../kit/keys";
import { useQuestionCount } from "../state/tab/context";
import type { Tab } from "../state/tab/tab";
import { app, closeTab, openTab, THEMES } from "../state/app/app-state";
import { serverLabel } from "../state/app/label";
import { useAdditions } from "../state/tab/slot";

export function TopBar({ onPalette }: { onPalette: () => void }) {
  const { tabs, activeId, theme } = useStore(app);
  const waysIn = useAdditions("wayIn");
  const nextTheme = THEMES[(THEMES.indexOf(theme) + 1) % THEMES.length];
  return (
    <header className="flex h-9 shrink-0 items-center gap-1 bg-panel pr-1.5 pl-3 shadow-[inset_0_-1px_var(--color-line)]">
      <h1 className="mr-2 flex shrink-0 items-center gap-1.5 font-semibold">
        <Search strokeWidth={3} className="size-4.5! rounded bg-accent p-[3px] text-on-accent" />
        <span className="sr-only @lg:not-sr-only">Loupe</span>
      </h1>
      <nav aria-label="Servers" className="flex min-w-0 self-stretch overflow-x-auto pt-1 [scrollbar-width:none]">
        {tabs.map((tab) => (
          <ServerTab key={tab.id} tab={tab} active={tab.id === activeId} />
        ))}
      </nav>
      <IconButton icon={Plus} label="New tab" className="mr-auto" onClick={() => openTab()} />
      {waysIn.toReversed().map(
        ({ short, icon, run }) =>
          short && (
            <Button key={short.name} look="quiet" small icon={short.icon ?? icon} aria-label={short.name} onClick={run}>
              <span className="hidden @lg:inline">{short.text}</span>
            </Button>
          ),
      )}
      <Button look="quiet" small icon={Search} onClick={onPalette}>
        <span className="sr-only">Commands</span>
        <span className="hidden @lg:inline">{MODIFIER}K</span>
      </Button>
      <IconButton
        icon={{ auto: SunMoon, light: Sun, dark: Moon }[theme]}
        label={`Theme: ${theme}`}
        onClick={() => app.setState({ theme: nextTheme })}
      />
    </header>
  );
}

function ServerTab({ tab, active }: { tab: Tab; active: boolean }) {
  const label = useStore(tab.view, serverLabel);
  const status = useStore(tab.state, (state) => state.status);
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (active) box.current?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }, [active]);
  return (
    <div
      ref={box}
      className={clsx(
        "flex max-w-56 items-center rounded-t-md border border-b-0 pr-0.5",
        active ? "min-w-28 bg-surface" : "min-w-16 border-transparent text-muted hover:text-ink @lg:min-w-28",
      )}
    >
      <button
        type="button"
        title={label}
        aria-current={active}
        onClick={() => app.setState({ activeId: tab.id })}
        className="flex h-full min-w-0 flex-1 items-center gap-2 pr-1 pl-2.5"
      >
        {tab.kind === "trace" ? <FileText /> : <StatusDot status={status} />}
        <span className="truncate">{label}</span>
        {!active && tab.hasEngine && <Questions tab={tab} />}
      </button>
      <IconButton
        icon={X}
        label={`Close ${label}`}
        className={active ? undefined : "@max-lg:hidden"}
        onClick={() => closeTab(tab)}
      />
    </div>
  );
}

function Questions({ tab }: { tab: Tab }) {
  const count = useQuestionCount(tab);
  return (
    count > 0 && (
      <Badge tone="accent" title="The server waits for your answer">
        {count}
      </Badge>
    )
  );
}
