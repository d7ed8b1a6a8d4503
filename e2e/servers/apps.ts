import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { spawnServer } from "./spawn";

export const appScript = (name: string) =>
  join(dirname(createRequire(import.meta.url).resolve(`@modelcontextprotocol/server-${name}`)), "index.js");

/** One of the published example servers of MCP Apps. */
export async function startPublishedApp(name: string) {
  const server = await spawnServer(appScript(name), [], { PORT: "0" });
  return { ...server, url: `${server.url}/mcp` };
}
