import { useState } from "react";
import { mirrorHeaders } from "../../core/client/mirror-headers";
import { printJson } from "../../core/json/print";
import { tryParseJson } from "../../core/json/parse";
import { at, type JsonObject } from "../../core/json/value";
import { callToCopy, type CallToCopy } from "../../core/snippets/call";
import { toCommand } from "../../core/snippets/command";
import { toPython, toTypeScript } from "../../core/snippets/sdk";
import { toCurl } from "../../core/trace/copy";
import type { HeaderList } from "../../core/trace/events";
import { CodeTabs } from "../kit/code-tabs";
import { Dialog } from "../kit/dialog";
import { useSession, useTab } from "../tab/context";
import type { Tab } from "../tab/tab";

/** The request as it would go now, in this session. */
function curlOf(
  { session: { client, trace } }: Tab,
  { endpoint, transport, method, name, args }: CallToCopy,
): string | undefined {
  const [latest] =
    trace.log.exchanges
      .findLast(
        ({ kind, dir, outcome, http }) => kind === "request" && dir === "out" && outcome === "ok" && http.length > 0,
      )
      ?.http.slice(-1) ?? [];
  if (endpoint.kind !== "http" || transport !== "http" || !latest) return undefined;
  const body = client.compose(method, method === "resources/read" ? { uri: name } : { name, arguments: args });
  const mirrored = client.modern
    ? mirrorHeaders(method, at(tryParseJson(body), "params"), client.revision, client.tools.get(name))
    : [];
  const kept: HeaderList = latest.request.headers.filter(([header]) => !client.modern || !/^mcp-/i.test(header));
  const url = latest.request.url.replace(/\?.*/s, "") + new URL(endpoint.url).search;
  return toCurl({ request: { ...latest.request, method: "POST", url, headers: [...kept, ...mirrored] } }, body);
}

export function CopyDialog({ method, params, onClose }: { method: string; params: JsonObject; onClose: () => void }) {
  const tab = useTab();
  const server = useSession((state) => state.server);
  const [snippets] = useState(() => {
    if (!server) return [];
    const call = callToCopy(tab.session.client.context.config, server, method, params);
    const all = {
      cURL: curlOf(tab, call),
      "mcp-loupe": toCommand(call),
      TypeScript: toTypeScript(call),
      Python: toPython(call),
    };
    return Object.entries(all).flatMap(([name, code]) => (code ? [{ name, code }] : []));
  });
  return (
    <Dialog title="This call as code" onClose={onClose} wide>
      <div className="flex flex-col gap-2 overflow-y-auto p-4 pt-2">
        {snippets.length > 0 ? (
          <CodeTabs label="Language" snippets={snippets} />
        ) : (
          <CodeTabs label="Language" snippets={[{ name: "JSON", code: printJson({ method, params }, 2) }]} />
        )}
        <p className="text-xs text-muted">
          {snippets.length > 0
            ? "Secrets are written as REDACTED. Only the clients that have this transport are offered."
            : "This server runs inside the page, so no other client can reach it."}
        </p>
      </div>
    </Dialog>
  );
}
