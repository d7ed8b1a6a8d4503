import { useMemo } from "react";
import { isVisibleTo } from "../../../core/client/extensions/apps/tool";
import type { ListKind } from "../../../core/client/protocol/lists";
import { readAnnotations } from "../../../core/content/annotations";
import { clip, formatBytes, plural } from "../../../core/base/format";
import { asNumber, asString, at, type JsonObject } from "../../../core/json/value";
import { toolSchemaFindings } from "../../../core/schema/lint";
import { Markdown } from "../../views/content/markdown";
import { Badge, type Tone } from "../../kit/badge";
import { Findings } from "../../kit/findings";
import { Fold } from "../../kit/section";
import { useSession } from "../../state/tab/context";
import { Slot } from "../../state/tab/slot";
import { nameOf, titleOf } from "./items";

function badgesOf(item: JsonObject): [string | false | undefined, Tone?][] {
  const hint = (name: string) => at(item, "annotations", name);
  const size = asNumber(item.size);
  const risk = asString(hint("risk_level"));
  const tasks = asString(at(item, "execution", "taskSupport"));
  const { priority, modified } = readAnnotations(item);
  return [
    [hint("destructiveHint") === true && "destructive", "warn"],
    [hint("requires_confirmation") === true && "needs confirmation", "warn"],
    [risk && `risk: ${risk}`, "warn"],
    [hint("readOnlyHint") === true && "read-only"],
    [hint("idempotentHint") === true && "idempotent"],
    [hint("openWorldHint") === true && "open world"],
    [tasks && tasks !== "forbidden" && `task ${tasks}`],
    [!isVisibleTo("model", item) && "hidden from models"],
    [asString(item.mimeType)],
    [size !== undefined && formatBytes(size)],
    [priority !== undefined && `priority ${priority}`],
    [modified && `modified ${modified}`],
  ];
}

export function ItemHeader({ kind, item, listed }: { kind: ListKind; item: JsonObject; listed: boolean }) {
  const revision = useSession((state) => state.server?.revision ?? "");
  const findings = useMemo(
    () => (kind === "tools" && listed ? toolSchemaFindings(item, revision) : []),
    [kind, item, listed, revision],
  );
  const notes = findings.filter(({ severity }) => severity === "info");
  const name = nameOf(kind, item);
  const title = titleOf(item) ?? asString(item.name);
  const description = asString(item.description);
  return (
    <header className="flex flex-col gap-1.5">
      <div className="flex flex-wrap items-center gap-x-2 gap-y-1">
        <Slot slot="Icon" owner={item} place="heading" />
        <h2 className="font-mono text-base font-semibold wrap-anywhere">{clip(name, 500)}</h2>
        {title !== name && title && <span className="wrap-anywhere text-muted">{clip(title, 200)}</span>}
        {!listed && <Badge>not in the server's list</Badge>}
        {badgesOf(item).map(
          ([text, tone], index) =>
            text && (
              <Badge key={index} tone={tone}>
                {clip(text, 40)}
              </Badge>
            ),
        )}
      </div>
      {description && (
        <div className="max-h-32 overflow-y-auto">
          <Markdown text={description} />
        </div>
      )}
      <Findings findings={findings.filter(({ severity }) => severity !== "info")} />
      {notes.length > 0 && (
        <Fold title={`${plural(notes.length, "note")} on the schema`}>
          <Findings findings={notes} />
        </Fold>
      )}
      {kind === "tools" && listed && <Slot slot="ToolDetail" tool={item} />}
    </header>
  );
}
