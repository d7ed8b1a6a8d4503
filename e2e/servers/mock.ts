import { listen } from "../support/listen";

export const json = (res, body, status = 200) =>
  res
    .writeHead(status, { "content-type": "application/json" })
    .end(typeof body === "string" ? body : JSON.stringify(body));

export const text = (said) => ({ content: [{ type: "text", text: said }] });

/** A response's text. `result` is a value, or JSON text that is to stay as it is. */
export const reply = (id, result) =>
  `{"jsonrpc":"2.0","id":${JSON.stringify(id)},"result":${typeof result === "string" ? result : JSON.stringify(result)}}`;

export function openStream(res) {
  res.writeHead(200, { "content-type": "text/event-stream" }).flushHeaders();
  return (message) =>
    res.write(`data: ${typeof message === "string" ? message : JSON.stringify({ jsonrpc: "2.0", ...message })}\n\n`);
}

export function allowCors(req, res) {
  res.setHeader("access-control-allow-origin", "*");
  res.setHeader("access-control-allow-headers", req.headers["access-control-request-headers"] ?? "*");
  res.setHeader("access-control-allow-methods", "GET, POST, DELETE");
  res.setHeader("access-control-expose-headers", "mcp-session-id, www-authenticate");
}

function parse(body) {
  try {
    return JSON.parse(body) ?? {};
  } catch {
    return {};
  }
}

/**
 * A legacy server that writes its own bytes and records what it gets.
 *
 * - `tools`: what it lists. Each answers "done", unless `results` says otherwise.
 * - `results`: by method or tool name, a result (a value or JSON text), or a function of the request that returns one
 *   or writes the response itself.
 * - `intercept`: sees every request first, and returns something truthy if it has answered.
 */
export function mockListener({ tools = [], results = {}, capabilities = {}, session = false, intercept } = {}) {
  const received = [];
  let sessions = 0;
  const defaults = {
    initialize({ res, params }) {
      if (session) res.setHeader("mcp-session-id", `session-${++sessions}`);
      const serverInfo = { name: "mock", version: "1.0.0" };
      return { protocolVersion: params.protocolVersion, capabilities: { tools: {}, ...capabilities }, serverInfo };
    },
    "tools/list": { tools },
    "tools/call": text("done"),
    ping: {},
  };

  async function listener(req, res) {
    allowCors(req, res);
    const body = Buffer.concat(await req.toArray()).toString();
    const message = parse(body);
    const { id, method, params } = message;
    const request = {
      req,
      res,
      body,
      message,
      id,
      method,
      params,
      verb: req.method,
      path: req.url,
      headers: req.headers,
    };
    if (req.method !== "OPTIONS") received.push(request);
    if (await intercept?.(request)) return;
    if (req.method !== "POST") return void res.writeHead(req.method === "GET" ? 405 : 204).end();
    if (id === undefined || method === undefined) return void res.writeHead(202).end();

    const answer = (method === "tools/call" ? results[params?.name] : undefined) ?? results[method] ?? defaults[method];
    if (answer === undefined)
      return void json(res, { jsonrpc: "2.0", id, error: { code: -32601, message: "Method not found" } });
    const result = typeof answer === "function" ? await answer(request) : answer;
    if (!res.headersSent) json(res, reply(id, result));
  }

  const sent = (method) => received.filter((request) => request.method === method);
  /** The exact text of the `arguments` of each tools/call so far. */
  const wires = () =>
    sent("tools/call").map(({ body }) => /"arguments":(.*?)(,"task":\{\})?,"_meta":\{[^]*$/s.exec(body)?.[1]);
  return { listener, received, sent, wires };
}

export async function startMock({ port = 0, tls, ...options } = {}) {
  const { listener, ...records } = mockListener(options);
  const server = await listen(listener, port, tls);
  return { ...server, ...records, url: `${server.url}/mcp` };
}
