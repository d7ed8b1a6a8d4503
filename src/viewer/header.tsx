import { Download } from "lucide-react";
import { useStore } from "zustand";
import { clip, plural } from "../core/base/format";
import { percentDecoded } from "../core/base/text";
import { asString } from "../core/json/value";
import { EXTENSION } from "../core/trace/file/format";
import { readingOf } from "../ui/features/traces/mirror";
import { Badge } from "../ui/kit/badge";
import { Button } from "../ui/kit/button";
import { download } from "../ui/kit/download";
import { Spinner } from "../ui/kit/empty";
import { Findings } from "../ui/kit/findings";
import { useSession, useTab, useTraceVersion } from "../ui/state/tab/context";
import type { ExportedFile } from "./file";

const stem = percentDecoded(/([^/]+)\.html?$/i.exec(location.pathname)?.[1] ?? "trace").replace(/\.mcp$/, "");

/** Says what the file is, to somebody who has never seen Loupe. */
export function Header({ file: { name, redacted, verdicts, trace: saved } }: { file: ExportedFile }) {
  const tab = useTab();
  const { trace } = tab.session;
  const { reading, findings } = useStore(readingOf(tab));
  const server = useSession((state) => state.server);
  useTraceVersion();
  const serverName = clip(asString(server?.info.title) ?? asString(server?.info.name) ?? "", 80);
  const title = clip(name || serverName || "MCP trace", 200);
  const facts = [
    serverName !== title && serverName,
    server?.revision && `MCP ${clip(server.revision, 40)}`,
    trace.startedAt > 0 && new Date(trace.startedAt).toLocaleString(),
    plural(trace.events.length, "event"),
  ];
  return (
    <header className="flex shrink-0 flex-col gap-2 border-b bg-panel px-3 py-2">
      <div className="flex items-center gap-3">
        <div className="min-w-0 flex-1">
          <div className="flex items-center gap-x-2">
            <h1 className="truncate text-base font-semibold">{title}</h1>
            {verdicts && <Badge tone={verdicts.passed ? "ok" : "bad"}>{verdicts.passed ? "Passed" : "Failed"}</Badge>}
            {!redacted && <Badge tone="warn">Secrets not masked</Badge>}
            <p role="status" aria-label="Trace" className="flex-1 truncate text-xs text-muted @max-2xl:hidden">
              {facts.filter(Boolean).join(" · ")}
            </p>
            {reading && <Spinner />}
          </div>
          <p className="text-xs text-muted">
            A recording of an MCP session, made with Loupe. Nothing here is live.
            <span className="@max-2xl:hidden">
              {" "}
              Pick a row of the log to read its messages.{redacted && " The secrets that Loupe found read REDACTED."}
            </span>
          </p>
        </div>
        <Button
          icon={Download}
          title={`As ${EXTENSION}, to replay or check in Loupe`}
          onClick={() => download(stem + EXTENSION, saved)}
        >
          Save trace
        </Button>
      </div>
      <Findings findings={findings} className="max-h-32 overflow-y-auto" />
    </header>
  );
}
