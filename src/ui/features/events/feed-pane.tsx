import clsx from "clsx";
import { ListTree, X } from "lucide-react";
import { useMemo, useState } from "react";
import { clip, plural } from "../../../core/base/format";
import { itemOf, type Entry, type Feed } from "../../../core/client/extensions/events/feeds";
import { Badge, type Tone } from "../../kit/badge";
import { IconButton } from "../../kit/button";
import { CopyButton } from "../../kit/copy-button";
import { Empty, Waiting } from "../../kit/empty";
import { useNarrow } from "../../kit/measured";
import { useTab } from "../../state/tab/context";
import { LinkedFindings } from "../../views/findings/linked-findings";
import { JsonTree } from "../../views/viewer/json-tree";
import { EntryList } from "./entry-list";
import type { Watch } from "./state";

function statusOf({ status, progress }: Watch): [Tone, string] {
  if (status === "running") return ["ok", progress.mode === "Stream" ? "Streaming" : "Polling"];
  return status === "failed" ? ["bad", "Ended"] : ["neutral", status === "done" ? "Closed" : "Stopped"];
}

export function FeedPane({ feed, watch }: { feed: Feed | undefined; watch: Watch | undefined }) {
  const { kind } = useTab();
  const [shown, setShown] = useState<Entry>();
  const [tone, word] = watch ? statusOf(watch) : [];
  const ending = watch?.status === "failed" ? watch.failure : watch?.result;
  const cursor = feed?.cursor;
  return (
    <section
      aria-label="Received events"
      className={clsx("@container flex h-full flex-col", useNarrow() && "min-h-80")}
    >
      <header className="flex min-h-10 shrink-0 flex-wrap items-center gap-x-2 border-b py-1 pr-1.5 pl-3">
        <h2 className="font-semibold">Received</h2>
        <span role="status">{word && <Badge tone={tone}>{word}</Badge>}</span>
        {feed && <span className="text-xs text-muted tabular-nums">{plural(feed.events, "event")}</span>}
        {feed && feed.gaps > 0 && <Badge tone="warn">{plural(feed.gaps, "gap")}</Badge>}
        <span className="ml-auto flex min-w-0 items-center gap-1 text-xs text-muted">
          {cursor === null && "No cursor: missed events are lost"}
          {typeof cursor === "string" && (
            <>
              Cursor <code className="max-w-40 truncate text-ink">{clip(cursor, 200)}</code>
              <CopyButton iconOnly label="Copy the cursor" text={() => cursor} />
            </>
          )}
        </span>
      </header>
      <LinkedFindings findings={ending ? [ending] : []} className="shrink-0 border-b p-2" />
      {feed ? (
        <EntryList feed={feed} selected={shown} onSelect={setShown} />
      ) : watch?.status === "running" ? (
        <Waiting>Subscribing…</Waiting>
      ) : (
        <Empty title="No events yet">
          {kind === "trace" ? "The trace has no subscription to these." : "Press Subscribe to watch them arrive."}
        </Empty>
      )}
      {shown && <Detail key={shown.number} entry={shown} onClose={() => setShown(undefined)} />}
    </section>
  );
}

function Detail({ entry, onClose }: { entry: Entry; onClose: () => void }) {
  const tab = useTab();
  const item = useMemo(() => itemOf(entry), [entry]);
  return (
    <div className="flex max-h-3/5 shrink-0 flex-col border-t">
      <div className="flex items-center gap-1 py-1 pr-1.5 pl-3">
        <h3 className="mr-auto truncate font-mono text-xs text-muted">{entry.row.method}</h3>
        <IconButton
          icon={ListTree}
          label="Show this in the log"
          text="Log"
          onClick={() => tab.view.setState({ row: entry.row.index })}
        />
        <IconButton icon={X} label="Close the details" onClick={onClose} />
      </div>
      <div className="min-h-0 overflow-y-auto px-3 pb-2">
        {item !== undefined && <JsonTree value={item} label="Event" fileName="event.json" />}
      </div>
    </div>
  );
}
