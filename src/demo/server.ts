import { McpServer, type ProtocolEra } from "@modelcontextprotocol/server";
import { CfWorkerJsonSchemaValidator } from "@modelcontextprotocol/server/validators/cf-worker";
import { registerAskingTools } from "./asking-tools";
import { meteorEvents } from "./meteors";
import type { Observatory } from "./observatory";
import { registerPrompts } from "./prompts";
import { registerResources } from "./resources";
import { AN_HOUR } from "./results";
import { registerSkyTools } from "./sky-tools";
import { surveyTasks } from "./survey";
import { registerTelescopeTools } from "./telescope-tools";

const INSTRUCTIONS =
  "A fictional observatory that runs inside this page; nothing leaves the browser. " +
  "Check the sky with get_forecast, find a target with search_catalog, then queue it with " +
  "schedule_observation. Read observatory://guide for the telescopes and the house rules.";

export function buildServer(observatory: Observatory, era: ProtocolEra, lifetime: AbortSignal): McpServer {
  const tasks = surveyTasks(lifetime);
  const server = new McpServer(
    { name: "demo-observatory", title: "Thistle Ridge Observatory", version: "1.0.0" },
    {
      instructions: INSTRUCTIONS,
      capabilities: { logging: {}, resources: { subscribe: true } },
      cacheHints: {
        "tools/list": AN_HOUR,
        "resources/list": AN_HOUR,
        "resources/templates/list": AN_HOUR,
        "prompts/list": AN_HOUR,
      },
      extensions: era === "modern" ? [meteorEvents(lifetime), tasks.extension] : [],
      // The default outside a browser compiles schemas with eval.
      jsonSchemaValidator: new CfWorkerJsonSchemaValidator(),
    },
  );
  registerSkyTools(server);
  registerTelescopeTools(server, observatory);
  registerAskingTools(server);
  tasks.register(server);
  registerResources(server, observatory);
  registerPrompts(server);

  // The SDK filters updates for subscriptions/listen, but leaves resources/subscribe to us.
  const subscribed = new Set<string>();
  server.server.setRequestHandler("resources/subscribe", ({ params }) => {
    subscribed.add(params.uri);
    return {};
  });
  server.server.setRequestHandler("resources/unsubscribe", ({ params }) => {
    subscribed.delete(params.uri);
    return {};
  });
  observatory.onChange = (uri) => {
    if (!server.isConnected()) return;
    if (era === "modern" || subscribed.has(uri)) void server.server.sendResourceUpdated({ uri });
  };
  return server;
}
