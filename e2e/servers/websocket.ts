import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import { deserializeMessage } from "@modelcontextprotocol/sdk/shared/stdio.js";
import { type WebSocket, WebSocketServer } from "ws";
import { z } from "zod";
import { listen } from "../support/listen";

type Options = { subprotocol: "required" | "none"; port?: number; token?: string };

/** A v1 SDK server over WebSocket, which either insists on the `mcp` subprotocol or selects none. */
export async function startWebSocketServer({ subprotocol, port, token }: Options) {
  const required = subprotocol === "required";
  const http = await listen((_, response) => response.writeHead(426).end(), port);
  const sockets = new WebSocketServer({
    server: http.server,
    verifyClient({ req }, done) {
      if (token && req.headers.authorization !== `Bearer ${token}`) return done(false, 401);
      const offered = req.headers["sec-websocket-protocol"]?.split(/\s*,\s*/) ?? [];
      done(!required || offered.includes("mcp"), 400, "The mcp subprotocol is required");
    },
    handleProtocols: () => required && "mcp",
  });
  sockets.on("connection", (socket) => void echoServer().connect(socketTransport(socket)));
  return {
    port: http.port,
    url: http.url.replace("http", "ws"),
    async stop() {
      for (const socket of sockets.clients) socket.terminate();
      await http.stop();
    },
  };
}

function echoServer() {
  const server = new McpServer({ name: "websocket-server", version: "1.0.0" });
  server.registerTool(
    "echo",
    { description: "Repeats a message.", inputSchema: { message: z.string() } },
    ({ message }) => ({ content: [{ type: "text", text: `Echo: ${message}` }] }),
  );
  return server;
}

function socketTransport(socket: WebSocket) {
  const transport: Transport = {
    async start() {
      socket.on("close", () => transport.onclose?.());
      socket.on("error", (error) => transport.onerror?.(error));
      socket.on("message", (data: Buffer) => {
        try {
          transport.onmessage?.(deserializeMessage(data.toString()));
        } catch (error) {
          transport.onerror?.(error as Error);
        }
      });
    },
    send: async (message) => socket.send(JSON.stringify(message)),
    close: async () => socket.close(),
  };
  return transport;
}
