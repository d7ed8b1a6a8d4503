import { useQuery } from "@tanstack/react-query";
import clsx from "clsx";
import { RefreshCw } from "lucide-react";
import { useCallback } from "react";
import { useStore } from "zustand";
import { clip, plural } from "../../../core/base/format";
import { EVENT_LIST } from "../../../core/client/extensions/events";
import { listPages } from "../../../core/client/protocol/lists";
import { asString, type JsonObject } from "../../../core/json/value";
import { Boundary } from "../../kit/boundary";
import { Button, IconButton } from "../../kit/button";
import { Empty, Waiting } from "../../kit/empty";
import { useNarrow, usePhone } from "../../kit/measured";
import { Fold } from "../../kit/section";
import { Split } from "../../kit/split";
import { ItemList } from "../../panes/browse/item-list";
import { useSession, useTab } from "../../state/tab/context";
import { queriesOf } from "../../state/tab/lists";
import { useFollowed } from "../../state/tab/use-followed";
import { Markdown } from "../../views/content/markdown";
import { LinkedFindings } from "../../views/findings/linked-findings";
import { JsonTree } from "../../views/viewer/json-tree";
import { FeedPane } from "./feed-pane";
import { eventsOf, feedsOf, KINDS_KEY } from "./state";
import { SubscribeForm } from "./subscribe-form";

const nameOf = (kind: JsonObject) => asString(kind.name) ?? "";

/** The kinds that the server lists, and any other that the trace has events of. */
function useKinds() {
  const tab = useTab();
  const connected = useSession(({ client }) => client !== undefined);
  const feeds = feedsOf(tab);
  const look = useCallback((_: unknown, signal: AbortSignal) => feeds.catchUpInSlices(signal), [feeds]);
  useFollowed(look);
  const { data, isFetching, refetch } = useQuery(
    { queryKey: KINDS_KEY, queryFn: () => listPages(tab.session.client, EVENT_LIST), enabled: connected },
    queriesOf(tab.session),
  );
  const listed = data?.items ?? feeds.listed;
  const names = new Set(listed.map(nameOf));
  const others = tab.kind === "trace" ? [...feeds.byName.keys()].filter((name) => !names.has(name)) : [];
  const kinds: JsonObject[] = [...listed, ...others.map((name) => ({ name }))];
  return { kinds, findings: data?.findings ?? [], isFetching, canList: connected && !isFetching, refetch };
}

export function EventsPane() {
  const tab = useTab();
  const narrow = useNarrow();
  const phone = usePhone();
  const { selected, watches } = useStore(eventsOf(tab));
  const { kinds, findings, isFetching, canList, refetch } = useKinds();
  const kind = kinds.find((one) => nameOf(one) === selected) ?? kinds[0];

  if (!kind && tab.kind === "trace") return <Empty title="The trace lists no events" />;
  if (!kind && isFetching) return <Waiting>Listing events…</Waiting>;
  if (!kind)
    return (
      <Empty title="No events are listed">
        <LinkedFindings findings={findings} className="max-w-2xl text-left text-ink" />
        <Button disabled={!canList} onClick={() => void refetch()}>
          List again
        </Button>
      </Empty>
    );

  const name = nameOf(kind);
  const description = asString(kind.description);
  const running = [...watches.values()].filter(({ status }) => status === "running").length;
  return (
    <Split sizes={narrow ? [30, 70] : [21, 79]} stack={phone}>
      <div className={clsx("flex h-full flex-col", phone && "max-h-56")}>
        <div className="flex min-h-10 items-center gap-1 px-3 text-xs text-muted">
          <span className="flex-1">
            {plural(kinds.length, "kind") + (running > 0 ? `, ${running} subscribed` : "")}
          </span>
          <IconButton icon={RefreshCw} label="List again" disabled={!canList} onClick={() => void refetch()} />
        </div>
        <LinkedFindings findings={findings} className="max-h-40 shrink-0 overflow-y-auto px-2 pb-2 text-xs" />
        <ItemList
          kind="tools"
          label="events"
          compact={phone}
          items={kinds}
          selected={kind}
          onSelect={(item) => eventsOf(tab).setState({ selected: nameOf(item) })}
        />
      </div>
      <Boundary key={name}>
        <Split sizes={[42, 58]}>
          <div className="@container flex h-full scroll-pb-16 flex-col gap-3 overflow-y-auto px-4 pt-3 *:shrink-0">
            <header className="flex flex-col gap-1.5">
              <h2 className="font-mono text-base font-semibold wrap-anywhere">{clip(name, 500)}</h2>
              {description && <Markdown text={description} />}
            </header>
            {tab.kind === "trace" ? (
              <p className="text-xs text-muted">This is a trace. Replay it in Loupe to subscribe.</p>
            ) : (
              <SubscribeForm name={name} kind={kind} />
            )}
            <div className="pb-3">
              <Fold title="Definition">
                <JsonTree value={kind} label="Definition" />
              </Fold>
            </div>
          </div>
          <FeedPane feed={feedsOf(tab).byName.get(name)} watch={watches.get(name)} />
        </Split>
      </Boundary>
    </Split>
  );
}
