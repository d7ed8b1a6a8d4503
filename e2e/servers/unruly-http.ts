import { WebSocketServer } from "ws";
import { listen } from "../support/listen";
import { allowCors } from "./mock";
import { unruly } from "./unruly.mjs";

function eventsTo(res) {
  res.writeHead(200, { "content-type": "text/event-stream" }).flushHeaders();
  return (text, done) => res.write(`data: ${text}\n\n`, done);
}

/** The unruly server on one port, with its address by transport. */
export async function startUnruly(port = 0) {
  let legacy;
  const http = await listen(async (req, res) => {
    allowCors(req, res);
    const body = Buffer.concat(await req.toArray()).toString();
    if (req.url === "/sse" && req.method === "GET") {
      legacy = unruly(eventsTo(res));
      res.write("event: endpoint\ndata: /messages\n\n");
    } else if (req.method === "OPTIONS") res.writeHead(204).end();
    else if (req.method !== "POST" || req.url === "/sse") res.writeHead(405).end();
    else if (req.url === "/messages" || JSON.parse(body).id === undefined) {
      res.writeHead(202).end();
      legacy?.(body);
    } else {
      const write = eventsTo(res);
      unruly((text, done) => write(text, done) && text.includes('"id"') && res.end())(body);
    }
  }, port);
  const sockets = new WebSocketServer({ server: http.server }).on("connection", (socket) => {
    const receive = unruly((text, done) => socket.send(text, done));
    socket.on("error", () => {}).on("message", (data: Buffer) => receive(data.toString()));
  });
  return {
    port: http.port,
    urls: { HTTP: `${http.url}/mcp`, SSE: `${http.url}/sse`, WebSocket: http.url.replace("http", "ws") },
    stop() {
      for (const socket of sockets.clients) socket.terminate();
      return http.stop();
    },
  };
}
