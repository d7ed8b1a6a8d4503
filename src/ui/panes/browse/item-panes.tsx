import { useEffect } from "react";
import type { ListKind } from "../../../core/client/protocol/lists";
import { asString, type JsonObject } from "../../../core/json/value";
import { ResultPane } from "../call/result-pane";
import { Boundary } from "../../kit/boundary";
import { Fold } from "../../kit/section";
import { Split } from "../../kit/split";
import { useTab, useView } from "../../state/tab/context";
import { itemKey } from "../../state/tab/tab";
import { Windowed } from "../../views/viewer/windowed";
import { ItemForm } from "./item-form";
import { ItemHeader } from "./item-header";
import { nameOf } from "./items";
import { onDemand } from "../../kit/on-demand";

const Definition = onDemand(async () => (await import("./definition")).Definition);

const HINTS: Partial<Record<ListKind, string>> = {
  tools: "Fill in the form and press Run.",
  resources: "Press Read to fetch this resource.",
  templates: "Fill in the variables and press Read.",
  prompts: "Fill in the arguments and press Run.",
};

export function ItemPanes({ kind, item, listed }: { kind: ListKind; item: JsonObject; listed: boolean }) {
  const isTrace = useTab().kind === "trace";
  const loads = useView((view) => view.loads);
  // While the form is filled in, so that a large result does not wait for it.
  useEffect(() => Windowed.preload(), []);
  return (
    <Split sizes={[48, 52]}>
      <div className="@container flex h-full scroll-pb-16 flex-col gap-3 overflow-y-auto px-4 pt-3 *:shrink-0">
        <ItemHeader kind={kind} item={item} listed={listed} />
        <Boundary>
          <ItemForm key={loads} kind={kind} item={item} />
        </Boundary>
        {listed && (
          <div className="-mt-2 pb-3">
            <Fold title="Definition">
              <Definition item={item} />
            </Fold>
          </div>
        )}
      </div>
      <ResultPane
        item={itemKey(kind, nameOf(kind, item))}
        hint={isTrace ? "The trace has no call of this. The log has all that was recorded." : (HINTS[kind] ?? "")}
        tool={item}
        outputSchema={item.outputSchema}
        mimeType={asString(item.mimeType)}
      />
    </Split>
  );
}
