import clsx from "clsx";
import { RefreshCw } from "lucide-react";
import { useMemo, useState, type ComponentType, type ReactNode } from "react";
import { LISTS, type ListKind } from "../../../core/client/protocol/lists";
import { sortResources } from "../../../core/content/resource-order";
import type { JsonObject } from "../../../core/json/value";
import { Boundary } from "../../kit/boundary";
import { Button, IconButton } from "../../kit/button";
import { Empty, Waiting } from "../../kit/empty";
import { Input } from "../../kit/inputs";
import { useNarrow, usePhone } from "../../kit/measured";
import { onDemand } from "../../kit/on-demand";
import { Split } from "../../kit/split";
import { useTab, useView } from "../../state/tab/context";
import { LinkedFindings } from "../../views/findings/linked-findings";
import { FreshnessNote } from "./freshness";
import { ItemList } from "./item-list";
import { nameOf, searchItems } from "./items";
import { useList } from "../../state/tab/use-list";

const ItemPanes = onDemand(async () => (await import("./item-panes")).ItemPanes);

type Props = {
  kind: ListKind;
  /** Shows the chosen item. By default that is its form and its result. */
  Panes?: ComponentType<{ kind: ListKind; item: JsonObject; listed: boolean }>;
  /** Stands under the list, even an empty one. */
  footer?: ReactNode;
};

export function Browser({ kind, Panes = ItemPanes, footer }: Props) {
  const tab = useTab();
  const narrow = useNarrow();
  const phone = usePhone();
  const name = useView((view) => view.selected[kind]);
  const list = useList(kind);
  const [query, setQuery] = useState("");
  // Of two items with one name, this is the one that was clicked.
  const [clicked, setClicked] = useState<JsonObject>();

  const { data } = list;
  const all = useMemo(() => {
    const items = data ? data.items.concat(data.rejected) : [];
    return kind === "resources" ? sortResources(items) : items;
  }, [kind, data]);
  const items = useMemo(() => searchItems(kind, all, query), [kind, all, query]);
  const selected = useMemo(() => {
    const named = all.filter((item) => name === undefined || nameOf(kind, item) === name);
    return clicked && named.includes(clicked) ? clicked : named[0];
  }, [kind, all, name, clicked]);

  function select(item: JsonObject | undefined) {
    if (!item) return;
    setClicked(item);
    tab.open(kind, nameOf(kind, item));
  }

  // A link may name something that is not listed, which can still be asked for.
  const shown = selected ?? (name !== undefined && (data || !list.declared) ? { [LISTS[kind].key]: name } : undefined);
  if (!shown) return <NothingListed kind={kind} footer={footer} />;
  return (
    <Split sizes={narrow ? [30, 70] : [21, 79]} stack={phone}>
      <div className={clsx("flex h-full flex-col", phone && "max-h-56")}>
        <div className="flex items-center gap-1 p-2">
          <Input
            type="search"
            aria-label={`Search ${kind}`}
            placeholder={`Search ${kind}`}
            value={query}
            onChange={({ target }) => setQuery(target.value)}
            onKeyDown={({ key }) =>
              key === "Enter"
                ? select(items[0])
                : key === "ArrowDown" && select(items[selected ? items.indexOf(selected) + 1 : 0])
            }
            className="flex-1"
          />
          <IconButton
            icon={RefreshCw}
            label="List again"
            data-command={`List the ${kind} again`}
            disabled={!list.connected || list.isFetching}
            onClick={() => void list.refetch()}
          />
        </div>
        <LinkedFindings
          findings={data?.findings ?? []}
          className="max-h-40 shrink-0 overflow-y-auto px-2 pb-2 text-xs"
        />
        {items.length > 0 ? (
          <ItemList compact={phone} kind={kind} items={items} selected={selected} onSelect={select} />
        ) : (
          <Empty title={query ? "Nothing matches" : "Nothing is listed"}>{query && "Try fewer words."}</Empty>
        )}
        {footer}
        {list.connected && data?.freshness && <FreshnessNote key={data.freshness.staleAt} {...data.freshness} />}
      </div>
      <Boundary key={nameOf(kind, shown)}>
        <Panes kind={kind} item={shown} listed={shown === selected} />
      </Boundary>
    </Split>
  );
}

function NothingListed({ kind, footer }: Props) {
  const { data, declared, connected, isFetching, refetch } = useList(kind);
  const source = useTab().kind;
  if (source === "replay" && data?.isUnrecorded)
    return <Empty title={`The ${kind} were not recorded`}>The server may have some.{footer}</Empty>;
  if (source === "trace")
    return <Empty title={`The trace lists no ${kind}`}>The log below has all that was recorded.{footer}</Empty>;
  if (isFetching) return <Waiting>Listing {kind}…</Waiting>;
  const title =
    data?.isWhole === false
      ? `The ${kind} could not be listed`
      : declared || data
        ? `No ${kind} are listed`
        : `The server declares no ${kind}`;
  return (
    <Empty title={title}>
      <LinkedFindings findings={data?.findings ?? []} className="max-w-2xl text-left text-ink" />
      <Button disabled={!connected} onClick={() => void refetch()}>
        {declared || data ? "List again" : `Send ${LISTS[kind].method} anyway`}
      </Button>
      {footer}
    </Empty>
  );
}
