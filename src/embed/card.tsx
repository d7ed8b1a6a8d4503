import { useStore } from "zustand";
import { LISTS, type ListKind } from "../core/client/protocol/lists";
import { clip } from "../core/base/format";
import { asString } from "../core/json/value";
import { ItemForm } from "../ui/panes/browse/item-form";
import { nameOf, titleOf } from "../ui/panes/browse/items";
import { ResultPane } from "../ui/panes/call/result-pane";
import { Findings } from "../ui/kit/findings";
import { onDemand } from "../ui/kit/on-demand";
import { Fold } from "../ui/kit/section";
import { useQuestionCount, useTab, useView } from "../ui/state/tab/context";
import { itemKey } from "../ui/state/tab/tab";
import { Access, Status, type SourceProps } from "./access";
import { useList } from "../ui/state/tab/use-list";
import { EMBED } from "../core/base/catalogue/embed";
import { InlineMarkdown } from "../ui/views/content/inline-markdown";

const CardLog = onDemand(async () => (await import("./wire")).CardLog);
const InputPanel = onDemand(async () => (await import("../ui/panes/inputs/input-panel")).InputPanel);

export function Card({ kind, name, connection, recorded }: SourceProps & { kind: ListKind; name: string }) {
  const tab = useTab();
  const listing = useList(kind, true).data;
  const runs = useStore(tab.runs.all);
  const asked = useQuestionCount(tab) > 0 && runs.some(({ running }) => running);
  const row = useView((view) => view.row);
  const listed = listing?.items.find((item) => nameOf(kind, item) === name);
  // A server need not list every resource that it has.
  const item =
    listed ?? (listing && (kind === "resources" || kind === "templates") ? { [LISTS[kind].key]: name } : undefined);
  const description = asString(item?.description);
  const missing = EMBED.finding(
    "embed/not-listed",
    `The server lists no ${LISTS[kind].noun} named ${name}.`,
    "Check the name in the embed.",
  );

  return (
    <div className={`relative divide-y ${asked ? "min-h-[420px]" : ""}`}>
      <header className="flex min-h-10 flex-wrap items-center gap-x-2 bg-panel px-4 py-1.5">
        <h2 className="font-mono font-semibold wrap-anywhere">{name}</h2>
        <span className="wrap-anywhere text-muted">{clip((item && titleOf(item)) ?? "", 200)}</span>
        <Status recorded={recorded} />
      </header>
      <div className="flex flex-col gap-3 px-4 py-3 empty:hidden">
        {description && (
          <p part="description" className="wrap-anywhere whitespace-pre-line">
            <InlineMarkdown text={description.slice(0, 5000)} />
          </p>
        )}
        <Access connection={connection} />
        {item ? (
          <ItemForm kind={kind} item={item} />
        ) : (
          listing && <Findings findings={listing.findings.length > 0 ? listing.findings : [missing]} />
        )}
      </div>
      {runs.length > 0 && (
        <div className="flex max-h-[480px] flex-col *:min-h-0 [&_section>*]:px-4">
          <ResultPane
            item={runs.at(-1)?.item ?? itemKey(kind, name)}
            hint=""
            tool={item}
            mimeType={asString(item?.mimeType)}
          />
        </div>
      )}
      <div className="px-4 py-1.5">
        <Fold key={row === undefined ? "folded" : "shown"} title="The wire" startOpen={row !== undefined}>
          <CardLog />
        </Fold>
      </div>
      {asked && <InputPanel />}
    </div>
  );
}
