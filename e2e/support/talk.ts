import { reserved } from "../../src/core/base/spec/revisions";
import { Trace } from "../../src/core/trace/trace";

export const V2025_03_26 = "2025-03-26";
export const V2025_06_18 = "2025-06-18";
export const V2025_11_25 = "2025-11-25";
export const V2026_07_28 = "2026-07-28";
const CAPABILITIES = { tools: {}, logging: {}, tasks: { requests: { tools: { call: {} } } } };
export const STREAM = { "content-type": "text/event-stream", date: "today" };

/** Builds a trace without a server, starting with the handshake of a revision. */
export class Talk {
  trace = new Trace();
  id = 0;

  constructor(revision, { server = CAPABILITIES, client = { roots: {}, elicitation: {} }, initialized = true } = {}) {
    this.meta = revision === V2026_07_28 && {
      [reserved("protocolVersion")]: V2026_07_28,
      [reserved("clientCapabilities")]: client,
    };
    this.complete = this.meta && {
      resultType: "complete",
      ttlMs: 0,
      cacheScope: "public",
      _meta: { [reserved("serverInfo")]: { name: "s", version: "1" } },
    };
    if (this.meta) this.call("server/discover", {}, { supportedVersions: [V2026_07_28], capabilities: server });
    else
      this.call(
        "initialize",
        { capabilities: client },
        { protocolVersion: revision, capabilities: server, serverInfo: { name: "s", version: "1" } },
      );
    if (!this.meta && initialized) this.frame("out", { method: "notifications/initialized" });
  }
  frame(dir, message, more = {}) {
    const text = typeof message === "string" ? message : JSON.stringify({ jsonrpc: "2.0", ...message });
    return this.trace.append({ type: "frame", dir, text, ...more }).seq;
  }
  ask = (method, params = {}) =>
    this.frame("out", { id: ++this.id, method, params: { ...params, _meta: { ...this.meta, ...params._meta } } });
  say = (message, more) => this.frame("in", message, more);
  tell = (name, params, more) => this.say({ method: `notifications/${name}`, params }, more);
  answer = (result, more) => this.say({ id: this.id, result: { ...this.complete, ...result } }, more);
  call = (method, params, result) => [this.ask(method, params), this.answer(result)];
  refuse = (code, method = "ping", params = {}) => [
    this.ask(method, params),
    this.say({ id: this.id, error: { code, message: "no" } }),
  ];
  list = (...tools) =>
    this.call(
      "tools/list",
      {},
      { tools: tools.map((tool) => ({ name: "a", inputSchema: { type: "object" }, ...tool })) },
    );
  use = (result) => this.call("tools/call", { name: "a" }, { content: [], ...result });
  listen = (notifications = {}) => this.ask("subscriptions/listen", { notifications });
  tagged = (name, more) => this.tell(name, { _meta: { [reserved("subscriptionId")]: this.id } }, more);
  http(
    frame,
    {
      status = 200,
      headers = STREAM,
      sent = {},
      body = "",
      url = "http://localhost/mcp",
      end = {},
      method = frame === undefined ? "GET" : "POST",
    } = {},
  ) {
    const accept = method === "GET" ? "text/event-stream" : "application/json, text/event-stream";
    const request = {
      method,
      url,
      frame,
      headers: Object.entries({ accept, ...sent }),
    };
    const http = this.trace.append({ type: "http-request", ...request }).seq;
    this.trace.append({ type: "http-response", http, status, statusText: "", headers: Object.entries(headers) });
    if (body) this.trace.append({ type: "http-body", http, text: JSON.stringify(body) });
    this.trace.append({ type: "http-end", http, ...end });
    return { http };
  }
  post = (options) => this.http(this.ask("ping"), options);
  get = (options) => [this.post(), this.http(undefined, options)][1];
  challenge = (value) => this.post({ status: 401, headers: { "www-authenticate": `Bearer ${value}` } });
  metadata = (body) =>
    this.http(undefined, { url: "http://localhost/.well-known/oauth-protected-resource", headers: {}, body });
}
