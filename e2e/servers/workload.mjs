#!/usr/bin/env node
// An MCP server that writes its own bytes, for benchmarks and for traffic that no SDK would emit.
// Usage: node workload.mjs [PORT]   (loopback only; revision 2025-11-25, Streamable HTTP, open CORS)
//
//   /small      three tools: echo, flood, big
//   /many       the same three, then 5,000 more (?count=N for another number)
//   /fidelity   tools whose answers a careless client alters or hides
//   /received   GET: the last tools/call body, byte for byte
import { once } from "node:events";
import { createServer } from "node:http";

const tool = (name, description, properties = {}, extra = {}) => ({
  name,
  description,
  inputSchema: { type: "object", properties },
  ...extra,
});

const baseTools = [
  tool("echo", "Returns the raw request as text.", { message: { type: "string" }, id: { type: "integer" } }),
  tool("flood", "Sends `count` log notifications, then FLOOD-DONE.", { count: { type: "integer", default: 10000 } }),
  tool("big", "Returns about `megabytes` of JSON rows as text.", { megabytes: { type: "integer", default: 10 } }),
];

const generatedTool = (i) =>
  tool(`tool_${String(i).padStart(5, "0")}`, `Looks up records of kind ${i} by query.`, {
    query: { type: "string", description: "Text to search for." },
    limit: { type: "integer", minimum: 1, maximum: 100, default: 10 },
  });

const text = (value) => JSON.stringify({ content: [{ type: "text", text: value }] });
const reply = (id, result) => `{"jsonrpc":"2.0","id":${JSON.stringify(id)},"result":${result}}`;

// Each returns the whole response body.
const oddAnswers = {
  big_numbers: (id) =>
    reply(id, '{"content":[],"structuredContent":{"id":9007199254740993,"price":1.10,"huge":1e400}}'),
  unknown_fields: (id) => reply(id, '{"content":[{"type":"text","text":"ok","vendorNote":"KEEP-ME"}]}'),
  unknown_content: (id) =>
    reply(id, '{"content":[{"type":"video","url":"VIDEO-MARK"},{"type":"text","text":"SIBLING"}]}'),
  duplicate_keys: (id) => reply(id, '{"content":[],"structuredContent":{"a":"FIRST","a":"SECOND"}}'),
  broken_json: (id) => `{"jsonrpc":"2.0","id":${JSON.stringify(id)},"result":{"content":[],"x":NaN,"y":"BROKEN-MARK"}}`,
  null_error: (id) => `{"jsonrpc":"2.0","id":${JSON.stringify(id)},"error":null,"result":${text("NULL-ERROR-MARK")}}`,
  wrong_output: (id) => reply(id, '{"content":[],"structuredContent":{"count":"WRONG-TYPE-MARK"}}'),
};

const outputSchema = { type: "object", properties: { count: { type: "integer" } }, required: ["count"] };
const fidelityTools = [
  baseTools[0],
  ...Object.keys(oddAnswers).map((name) =>
    tool(name, `Answers with ${name.replace("_", " ")}.`, {}, name === "wrong_output" ? { outputSchema } : {}),
  ),
];

function toolsAt(url) {
  if (url.pathname === "/fidelity") return fidelityTools;
  if (url.pathname !== "/many") return baseTools;
  const length = Number(url.searchParams.get("count") ?? 5000);
  return [...baseTools, ...Array.from({ length }, (_, i) => generatedTool(i))];
}

function rows(megabytes) {
  const length = Math.ceil((megabytes * 1e6) / 70);
  const list = Array.from({ length }, (_, i) => ({ id: i, name: `row ${i}`, tags: ["a", "b"], ok: true, n: i / 8 }));
  return JSON.stringify({ marker: "BIG-START", rows: list });
}

async function flood(res, id, count) {
  res.writeHead(200, { "content-type": "text/event-stream" });
  for (let i = 0; i < count && !res.destroyed; i++) {
    const params = { level: "info", logger: "flood", data: `event ${i}` };
    const frame = JSON.stringify({ jsonrpc: "2.0", method: "notifications/message", params });
    if (!res.write(`data: ${frame}\n\n`)) await once(res, "drain");
  }
  res.end(`data: ${reply(id, text("FLOOD-DONE"))}\n\n`);
}

let received = "";

async function answer(req, res, url, body) {
  const json = (payload) => res.writeHead(200, { "content-type": "application/json" }).end(payload);
  const { id, method, params } = JSON.parse(body);
  if (id === undefined || method === undefined) return res.writeHead(202).end();
  if (method === "initialize") {
    const serverInfo = { name: "workload", version: "1.0.0" };
    const capabilities = { tools: {}, logging: {} };
    return json(reply(id, JSON.stringify({ protocolVersion: "2025-11-25", capabilities, serverInfo })));
  }
  if (method === "ping" || method === "logging/setLevel") return json(reply(id, "{}"));
  if (method === "tools/list") return json(reply(id, JSON.stringify({ tools: toolsAt(url) })));
  if (method !== "tools/call") {
    return json(JSON.stringify({ jsonrpc: "2.0", id, error: { code: -32601, message: "Method not found" } }));
  }
  received = body;
  const { name, arguments: args = {} } = params;
  if (name === "flood") return flood(res, id, args.count ?? 10000);
  if (name === "big") return json(reply(id, text(rows(args.megabytes ?? 10))));
  return json(Object.hasOwn(oddAnswers, name) ? oddAnswers[name](id) : reply(id, text(`ECHO ${body}`)));
}

const server = createServer(async (req, res) => {
  const url = new URL(req.url, "http://localhost");
  res.setHeader("access-control-allow-origin", "*");
  res.setHeader("access-control-allow-headers", req.headers["access-control-request-headers"] ?? "*");
  res.setHeader("access-control-allow-methods", "GET, POST, DELETE");
  if (req.method === "OPTIONS") return res.writeHead(204).end();
  if (url.pathname === "/received") return res.end(received);
  if (req.method !== "POST") return res.writeHead(405).end();
  try {
    await answer(req, res, url, Buffer.concat(await req.toArray()).toString());
  } catch (error) {
    if (!res.headersSent) res.writeHead(400);
    res.end(String(error));
  }
});

server.listen(Number(process.argv[2] ?? 0), "127.0.0.1", () => {
  console.log(`http://127.0.0.1:${server.address().port}`);
});
