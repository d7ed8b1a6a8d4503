import { Activity } from "lucide-react";
import { clip } from "../../../core/base/format";
import { asString } from "../../../core/json/value";
import { TRANSPORT_NAMES } from "../../../core/transport/transport";
import { ResultPane } from "../call/result-pane";
import { Markdown } from "../../views/content/markdown";
import { Button } from "../../kit/button";
import { Section } from "../../kit/section";
import { Split } from "../../kit/split";
import { useSession, useTab } from "../../state/tab/context";
import { Slot } from "../../state/tab/slot";
import { JsonTree } from "../../views/viewer/json-tree";
import { ping, PING_ITEM } from "./ping";
import { isModern } from "../../../core/base/spec/revisions";

export function ServerPane() {
  const tab = useTab();
  const { server, client } = useSession((state) => state);
  if (!server) return null;
  const { info, capabilities, instructions, revision, transport } = server;
  return (
    <Split sizes={[60, 40]}>
      <div className="flex h-full flex-col gap-4 overflow-y-auto p-4">
        <header className="flex items-start gap-2">
          <div className="min-w-0 flex-1">
            <div className="flex flex-wrap items-center gap-x-2">
              <Slot slot="Icon" owner={info} place="heading" />
              <h2 className="text-base font-semibold wrap-anywhere">
                {clip(asString(info.title) ?? asString(info.name) ?? "A server without a name", 200)}
              </h2>
            </div>
            <p className="text-muted">
              {[clip(asString(info.version) ?? "", 80), `MCP ${revision}`, TRANSPORT_NAMES[transport]]
                .filter(Boolean)
                .join(" · ")}
            </p>
          </div>
          <Button icon={Activity} disabled={!client} onClick={() => ping(tab)}>
            Ping
          </Button>
        </header>
        <Section title="Instructions">
          {instructions ? <Markdown text={instructions} /> : <p className="text-muted">The server gives none.</p>}
        </Section>
        <Section title="Capabilities">
          <JsonTree value={capabilities} label="Capabilities" />
        </Section>
        <Section title="Server info">
          <JsonTree value={info} label="Server info" />
        </Section>
      </div>
      <ResultPane
        item={PING_ITEM}
        hint={
          isModern(revision)
            ? "This revision has no ping, so Ping sends server/discover."
            : "Press Ping to time a round trip."
        }
      />
    </Split>
  );
}
