import type { Tool } from "@modelcontextprotocol/client";
import type { AppBridge } from "@modelcontextprotocol/ext-apps/app-bridge";
import { useEffect, useState } from "react";
import { messageOf } from "../../../core/base/finding";
import { clip } from "../../../core/base/format";
import { batcher } from "../../../core/base/wait";
import { at, toPlain, type Json } from "../../../core/json/value";
import { Badge } from "../../kit/badge";
import { Button } from "../../kit/button";
import { Waiting } from "../../kit/empty";
import { Select } from "../../kit/inputs";
import { Fold } from "../../kit/section";
import { ResultContent } from "../../views/content/result-content";
import type { FormDraft } from "../../views/form/draft";
import { SchemaForm } from "../../views/form/schema-form";

const MAX_PAGES = 20;
const MAX_TOOLS = 1000;

/** Messages from a frame can hold what JSON cannot. */
const asJson = (value: unknown) => JSON.parse(JSON.stringify(value)) as Json;

async function listTools(bridge: AppBridge): Promise<{ tools: Tool[]; problem?: string }> {
  let tools: Tool[] = [];
  let cursor: string | undefined;
  try {
    for (let page = 0; page < MAX_PAGES && tools.length <= MAX_TOOLS; page++) {
      const listed = await bridge.listTools(cursor === undefined ? {} : { cursor });
      tools = tools.concat(listed.tools);
      cursor = listed.nextCursor;
      if (cursor === undefined && tools.length <= MAX_TOOLS) return { tools };
      if (cursor === undefined) break;
    }
    return { tools: tools.slice(0, MAX_TOOLS), problem: "The list goes on, but Loupe stopped here." };
  } catch (error) {
    return { tools, problem: `The view's tools could not be listed: ${clip(messageOf(error), 500)}` };
  }
}

/** The tools that a view itself provides. They run in its frame, not on the server. */
export function ViewTools({ bridge }: { bridge: AppBridge }) {
  const [list, setList] = useState<Awaited<ReturnType<typeof listTools>>>();
  useEffect(() => {
    let latest = 0;
    function read() {
      const own = ++latest;
      void listTools(bridge).then((listed) => own === latest && setList(listed));
    }
    const { poke, stop } = batcher(read);
    bridge.setNotificationHandler("notifications/tools/list_changed", poke);
    read();
    return () => {
      latest++;
      stop();
      bridge.removeNotificationHandler("notifications/tools/list_changed");
    };
  }, [bridge]);
  const [name, setName] = useState<string>();

  if (!list || (list.tools.length === 0 && !list.problem)) return null;
  const tool = list.tools.find((one) => one.name === name) ?? list.tools[0];
  return (
    <Fold title={`The view's own tools (${list.tools.length})`}>
      {list.problem && <p className="text-xs wrap-anywhere text-bad">{list.problem}</p>}
      {tool && (
        <>
          <Select aria-label="Tool of the view" value={tool.name} onChange={({ target }) => setName(target.value)}>
            {list.tools.map((one, index) => (
              <option key={index} value={one.name}>
                {clip(one.name, 100)}
              </option>
            ))}
          </Select>
          <ToolCall key={tool.name} bridge={bridge} tool={tool} />
        </>
      )}
    </Fold>
  );
}

function ToolCall({ bridge, tool }: { bridge: AppBridge; tool: Tool }) {
  const [draft, setDraft] = useState<FormDraft>();
  const [outcome, setOutcome] = useState<{ result?: Json; problem?: string } | "running">();

  async function call(values: Json) {
    setOutcome("running");
    try {
      const input = toPlain(values) as Record<string, unknown>;
      setOutcome({ result: asJson(await bridge.callTool({ name: tool.name, arguments: input })) });
    } catch (error) {
      setOutcome({ problem: clip(messageOf(error), 2000) });
    }
  }

  const { result, problem } = typeof outcome === "object" ? outcome : {};
  return (
    <>
      {tool.description && <p className="text-xs wrap-anywhere text-muted">{clip(tool.description, 2000)}</p>}
      <SchemaForm schema={tool.inputSchema as Json} label="Arguments for the view" onChange={setDraft} />
      <div className="flex items-center gap-2">
        <Button disabled={!draft?.ok || outcome === "running"} onClick={() => draft?.ok && void call(draft.value)}>
          Call in the view
        </Button>
        {outcome === "running" && <Waiting>Waiting for the view…</Waiting>}
        {(problem !== undefined || at(result, "isError") === true) && <Badge tone="bad">Error</Badge>}
      </div>
      {problem !== undefined && <p className="text-xs wrap-anywhere text-bad">{problem}</p>}
      {result !== undefined && <ResultContent method="tools/call" result={result} />}
    </>
  );
}
