import { useLayoutEffect, useState } from "react";
import { clip } from "../core/base/format";
import { asString } from "../core/json/value";
import { Waiting } from "../ui/kit/empty";
import { createLayout } from "../ui/kit/layout";
import { Measured, useNarrow } from "../ui/kit/measured";
import { useSession, useTab } from "../ui/state/tab/context";
import { logStateOf } from "../ui/panes/log/log-state";
import { Workspace } from "../ui/panes/workspace/workspace";
import { Access, Status, type SourceProps } from "./access";
import { apps } from "../ui/features/apps";
import { requestPreview } from "../ui/features/request-preview";
import { validation } from "../ui/features/validation";
import { Features } from "../ui/state/tab/slot";
import { tokenCount } from "../ui/features/token-count";

const EXPLORER_FEATURES = [apps, requestPreview, tokenCount, validation];

export function Explorer({ connection, recorded }: SourceProps) {
  const info = useSession((state) => state.server?.info);
  // A reader comes for the tools, so the log gets less room than in the app.
  const [layout] = useState(() => createLayout({ splits: { "log-bottom": 70 } }));
  return (
    <Measured layout={layout} className="flex h-[var(--loupe-height,640px)] flex-col">
      <header className="flex h-10 shrink-0 items-center gap-2 border-b bg-panel px-3">
        <h2 className="truncate font-semibold">
          {clip(asString(info?.title) ?? asString(info?.name) ?? "MCP server", 200)}
        </h2>
        <Status recorded={recorded} />
      </header>
      <FoldLogWhenNarrow />
      <Features value={EXPLORER_FEATURES}>
        <Workspace idle={<Waiting>Connecting…</Waiting>} trouble={<Access connection={connection} />} />
      </Features>
    </Measured>
  );
}

function FoldLogWhenNarrow() {
  const tab = useTab();
  const narrow = useNarrow();
  useLayoutEffect(() => {
    if (narrow) logStateOf(tab).setState({ size: "folded" });
  }, [tab, narrow]);
  return null;
}
