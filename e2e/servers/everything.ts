import { createRequire } from "node:module";
import { spawnServer } from "./spawn";

const script = createRequire(import.meta.url).resolve("@modelcontextprotocol/server-everything/dist/index.js");

/** The published reference server. */
export async function startEverything(transport: "streamableHttp" | "sse", { port = 0 } = {}) {
  const server = await spawnServer(script, [transport], { PORT: String(port) });
  return { ...server, url: server.url + (transport === "sse" ? "/sse" : "/mcp") };
}
