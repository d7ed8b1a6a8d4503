#!/usr/bin/env node
// One stateful MCP server (revision 2025-11-25) behind a different CORS set-up on each path.
// Usage: node cors.mjs [PORT]   (loopback only; GET /cases lists the paths and the findings they must produce)
import { randomUUID } from "node:crypto";
import { createServer } from "node:http";
import { pathToFileURL } from "node:url";

const ALLOWED = ["content-type", "authorization", "mcp-session-id", "mcp-protocol-version", "last-event-id"];
const MODERN = ["mcp-method", "mcp-name"];
const without = (name) => [...ALLOWED, ...MODERN].filter((header) => header !== name);

const correct = {
  origin: (origin) => origin,
  headers: [...ALLOWED, ...MODERN],
  methods: "GET, POST, DELETE",
  expose: "mcp-session-id, www-authenticate",
  preflightStatus: 204,
};

// `exact` is the finding when the real headers can be read (command line or bridge).
// `page` is the finding that a page alone can establish, where that differs. `names` must appear in it.
export const cases = {
  correct: { exact: null },
  none: { origin: () => undefined, exact: "cors/no-allow-origin", page: "cors/origin-blocked" },
  "other-origin": { origin: () => "https://app.example", exact: "cors/origin-mismatch", page: "cors/origin-blocked" },
  "origin-list": {
    origin: (o) => `${o}, https://app.example`,
    exact: "cors/multiple-origins",
    page: "cors/origin-blocked",
  },
  "preflight-401": { preflightStatus: 401, exact: "cors/preflight-rejected" },
  "session-hidden": { expose: "", exact: "cors/header-not-exposed", names: "mcp-session-id" },
  "session-blocked": { headers: without("mcp-session-id"), exact: "cors/header-not-allowed", names: "mcp-session-id" },
  "auth-blocked": {
    headers: without("authorization"),
    token: true,
    exact: "cors/header-not-allowed",
    names: "authorization",
  },
  "modern-blocked": { headers: ALLOWED, exact: "cors/header-not-allowed", names: "mcp-method" },
  "delete-blocked": { methods: "GET, POST", exact: "cors/method-not-allowed", names: "delete" },
  "challenge-hidden": {
    expose: "mcp-session-id",
    token: true,
    exact: "cors/header-not-exposed",
    names: "www-authenticate",
  },
  "bare-401": { token: true, bareErrors: true, exact: "cors/missing-on-error", page: "cors/origin-blocked" },
  redirect: { redirectTo: "/correct", exact: "cors/preflight-redirected" },
};

// Further faults. `cookies` ones show only to a page that sends cookies, and `page: null` ones not to a page at all.
export const moreCases = {
  "trailing-slash": {
    origin: (o) => `${o}/`,
    exact: "cors/origin-mismatch",
    page: "cors/origin-blocked",
    names: "allow-origin",
  },
  "sent-twice": { origin: (o) => [o, o], exact: "cors/multiple-origins", page: "cors/origin-blocked" },
  "preflight-405": { preflightStatus: 405, exact: "cors/preflight-rejected", names: "without credentials" },
  "type-blocked": { headers: without("content-type"), exact: "cors/header-not-allowed", names: "content-type" },
  "spaced-list": { headers: [ALLOWED.join(" ")], exact: "cors/invalid-list", page: "cors/preflight-rejected" },
  "lower-case-delete": { methods: "get, post, delete", exact: "cors/method-not-allowed", names: "delete" },
  "bare-202": { bare: 202, exact: "cors/missing-on-response" },
  "bare-stream": { stream: "open", bare: "GET", exact: "cors/missing-on-response" },
  "resume-blocked": {
    stream: "open",
    headers: without("last-event-id"),
    exact: "cors/header-not-allowed",
    names: "last-event-id",
  },
  "wildcard-cookies": { origin: () => "*", cookies: true, exact: "cors/wildcard-with-credentials", page: null },
  "wildcard-auth": { headers: ["*"], token: true, exact: "cors/wildcard-authorization", page: null },
  "no-vary": { extra: { "cache-control": "max-age=60" }, exact: "cors/no-vary", page: null },
  buffered: { stream: "held", exact: "stream/buffered" },
  "origin-refused": { refuse: ({ origin }) => origin && "Invalid Origin", exact: "http/origin-refused" },
  "host-refused": { refuse: () => "Invalid Host header", exact: "http/host-refused" },
};

function rpcAnswer({ id, method }, headers, res) {
  const send = (status, body) =>
    res.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify({ jsonrpc: "2.0", id, ...body }));
  if (method === "initialize") {
    res.setHeader("mcp-session-id", randomUUID());
    const serverInfo = { name: "cors-cases", version: "1.0.0" };
    return send(200, { result: { protocolVersion: "2025-11-25", capabilities: { tools: {} }, serverInfo } });
  }
  if (!headers["mcp-session-id"]) return send(400, { error: { code: -32000, message: "No valid session ID" } });
  if (id === undefined) return res.writeHead(202).end();
  if (method === "ping") return send(200, { result: {} });
  if (method === "tools/list")
    return send(200, { result: { tools: [{ name: "echo", inputSchema: { type: "object" } }] } });
  return send(200, { error: { code: -32601, message: "Method not found" } });
}

/** A request listener for a table of cases. Those with `token` want `Authorization: Bearer let-me-in`. */
export const serve = (table) => async (req, res) => {
  const name = req.url.split("?")[0].slice(1);
  if (name === "cases") return res.end(JSON.stringify(table, null, 2));
  if (!Object.hasOwn(table, name)) return res.writeHead(404).end();
  const setup = { ...correct, ...table[name] };
  if (setup.redirectTo)
    return res.writeHead(307, { location: setup.redirectTo, "access-control-allow-origin": "*" }).end();

  const preflight = req.method === "OPTIONS";
  const refused = !preflight && setup.token && req.headers.authorization !== "Bearer let-me-in";
  const origin = req.headers.origin && setup.origin(req.headers.origin);
  if (origin && !(refused && setup.bareErrors)) {
    res.setHeader("access-control-allow-origin", origin);
    if (setup.expose) res.setHeader("access-control-expose-headers", setup.expose);
  }
  for (const [header, value] of Object.entries(setup.extra ?? {})) res.setHeader(header, value);
  if (preflight) {
    res.setHeader("access-control-allow-headers", setup.headers.join(", "));
    res.setHeader("access-control-allow-methods", setup.methods);
    return res.writeHead(setup.preflightStatus).end();
  }
  if (refused) return res.writeHead(401, { "www-authenticate": 'Bearer realm="cases"' }).end();
  const refusal = setup.refuse?.(req.headers);
  if (refusal) return res.writeHead(403).end(refusal);
  if (setup.bare === req.method) res.removeHeader("access-control-allow-origin");
  if (req.method === "GET" && setup.stream) {
    res.writeHead(200, { "content-type": "text/event-stream" });
    if (setup.stream === "greets") res.write(":\n\n");
    return setup.stream === "open" && res.flushHeaders();
  }
  if (req.method !== "POST") return res.writeHead(req.method === "DELETE" ? 204 : 405).end();
  try {
    const message = JSON.parse(Buffer.concat(await req.toArray()).toString());
    if (setup.bare === 202 && message.id === undefined) res.removeHeader("access-control-allow-origin");
    rpcAnswer(message, req.headers, res);
  } catch {
    res.writeHead(400).end("Body is not JSON");
  }
};

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) {
  const server = createServer(serve({ ...cases, ...moreCases })).listen(
    Number(process.argv[2] ?? 0),
    "127.0.0.1",
    () => {
      console.log(`http://127.0.0.1:${server.address().port}`);
    },
  );
}
