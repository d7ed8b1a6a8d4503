import type { IncomingHttpHeaders } from "node:http";
import { text as readText } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { toNodeHandler } from "@modelcontextprotocol/node";
import {
  completable,
  createMcpHandler,
  McpServer,
  ResourceTemplate,
  type ServerNotifier,
} from "@modelcontextprotocol/server";
import { TasksExtension } from "@modelcontextprotocol/server/ext/tasks";
import { z } from "zod";
import { textResult } from "../../src/demo/results";
import { listen } from "../support/listen";
import { registerInputTools } from "./modern-input";
import { PolledTaskStore, registerTaskTools } from "./modern-tasks";

/** The SDK builds a server for each request, so what lasts between requests lives here. */
type State = { counter: number; addedTools: Set<string>; cancelled: string[] };

/** A v2 SDK server that speaks only 2026-07-28. `cancelled` names each tool that was cut short. */
export async function startModernServer({ port = 0, extensions = [] } = {}) {
  const received: { method: string; headers: IncomingHttpHeaders; body: string }[] = [];
  const state: State = { counter: 0, addedTools: new Set(), cancelled: [] };
  const store = new PolledTaskStore();
  const handler = createMcpHandler(() => buildServer(state, store, handler.notify, extensions), {
    legacy: "reject",
  });

  const http = await listen(async (request, response) => {
    const { method, headers } = request;
    const body = await readText(request).catch(() => "");
    received.push({ method, headers, body });
    response.setHeader("Access-Control-Allow-Origin", "*");
    response.setHeader("Access-Control-Expose-Headers", "*");
    if (method === "OPTIONS") {
      response.setHeader("Access-Control-Allow-Methods", "GET, POST, DELETE");
      response.setHeader("Access-Control-Allow-Headers", headers["access-control-request-headers"] ?? "");
      return response.writeHead(204).end();
    }
    if (request.url.split("?")[0] !== "/mcp") return response.writeHead(404).end();
    // Recording consumed the body; the SDK gets it back as text and judges it for itself.
    const fetch = (incoming: Request) =>
      handler.fetch(body ? new Request(incoming, { method: "POST", body }) : incoming);
    await toNodeHandler({ fetch })(request, response);
  }, port);

  return {
    port: http.port,
    url: `${http.url}/mcp`,
    received,
    cancelled: state.cancelled,
    async stop() {
      await http.stop();
      await handler.close();
      store.close();
    },
  };
}

function buildServer(state: State, store: PolledTaskStore, notify: ServerNotifier, extensions) {
  const tasks = new TasksExtension(store, { defaultPollIntervalMs: 50 });
  const server = new McpServer(
    { name: "modern-server", version: "1.0.0" },
    { capabilities: { logging: {}, resources: { subscribe: true } }, extensions: [tasks, ...extensions] },
  );
  registerPlainTools(server, state);
  registerInputTools(server);
  registerTaskTools(server, tasks, store, state.cancelled);
  registerChanges(server, state, notify);
  registerCompletions(server);
  return server;
}

function registerPlainTools(server: McpServer, state: State) {
  server.registerTool(
    "echo",
    { description: "Repeats a message.", inputSchema: z.object({ message: z.string() }) },
    ({ message }) => textResult(`Echo: ${message}`),
  );
  server.registerTool(
    "regional",
    {
      description: "Needs its argument mirrored in the Mcp-Param-Region header.",
      inputSchema: z.object({ region: z.string().meta({ "x-mcp-header": "Region" }) }),
    },
    ({ region }) => textResult(`Region: ${region}`),
  );
  server.registerTool(
    "count",
    {
      description: "Counts, with progress and a log message at each step.",
      inputSchema: z.object({ to: z.int().default(3), delayMs: z.int().default(20) }),
    },
    async ({ to, delayMs }, { mcpReq }) => {
      const progressToken = mcpReq._meta?.progressToken;
      try {
        for (let step = 1; step <= to; step++) {
          if (progressToken !== undefined) {
            const params = { progressToken, progress: step, total: to, message: `Step ${step}` };
            await mcpReq.notify({ method: "notifications/progress", params });
          }
          await mcpReq.log("info", `Counted ${step}`, "count");
          await sleep(delayMs, undefined, { signal: mcpReq.signal });
        }
      } finally {
        if (mcpReq.signal.aborted) state.cancelled.push("count");
      }
      return textResult(`Counted to ${to}`);
    },
  );
}

function registerChanges(server: McpServer, state: State, notify: ServerNotifier) {
  server.registerResource("counter", "test://counter", { mimeType: "text/plain" }, (uri) => ({
    contents: [{ uri: uri.href, mimeType: "text/plain", text: `Counter: ${state.counter}` }],
  }));
  server.registerTool("touch", { description: "Adds one to test://counter." }, () => {
    state.counter++;
    notify.resourceUpdated("test://counter");
    return textResult(`Touched: ${state.counter}`);
  });
  server.registerTool("add_tool", { description: "Adds a tool to the list." }, () => {
    const name = `added_${state.addedTools.size + 1}`;
    state.addedTools.add(name);
    notify.toolsChanged();
    return textResult(`Added ${name}`);
  });
  for (const name of state.addedTools) {
    server.registerTool(name, { description: "Came from add_tool." }, () => textResult(`Ran ${name}`));
  }
}

function registerCompletions(server: McpServer) {
  const colours = (typed: string) => ["green", "grey", "red"].filter((colour) => colour.startsWith(typed));
  server.registerPrompt(
    "paint",
    {
      description: "Asks for a painting.",
      argsSchema: z.object({ colour: completable(z.string(), colours) }),
    },
    ({ colour }) => ({
      messages: [{ role: "user", content: { type: "text", text: `Paint it ${colour}.` } }],
    }),
  );
  server.registerResource(
    "colour",
    new ResourceTemplate("test://colours/{colour}", {
      list: undefined,
      complete: { colour: colours },
    }),
    { mimeType: "text/plain" },
    (uri, { colour }) => ({ contents: [{ uri: uri.href, text: `Colour: ${String(colour)}` }] }),
  );
}
