import { Client as V2, StreamableHTTPClientTransport as V2Http } from "@modelcontextprotocol/client";
import { Client as V1 } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport as V1Http } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { expect, onTestFinished, test, vi } from "vitest";
import { startMock, text } from "../../../../e2e/servers/mock";
import { signIn } from "../../../../e2e/support/sign-in";
import { V2025_11_25, Talk } from "../../../../e2e/support/talk";
import { findingsOf, hostTotals, judgeHosts } from "./report";

const SOUND = { name: "a", inputSchema: { type: "object", properties: {} } };
const found = async ({ trace }) =>
  findingsOf(await judgeHosts(trace)).map(({ id, hosts }) => `${id.slice(5)} ${hosts.join()}`);

function called(result, tool = {}) {
  const talk = new Talk(V2025_11_25);
  talk.list({ ...SOUND, ...tool });
  talk.use(result);
  return talk;
}

test.each([
  [text("a".repeat(8192)), []],
  [{ ...text('{"b": 1.0, "a": 2}'), structuredContent: { a: 2, b: 1 } }, []],
  [{ ...text("one\ntwo"), structuredContent: { result: "one\ntwo" } }, []],
  [{ ...text("Saved."), structuredContent: { ok: true } }, ["content-displaced claude,openai,vscode"]],
  [{ structuredContent: { ok: true } }, ["structured-only gemini"]],
  [text("a".repeat(8193)), ["long-result vscode"]],
  [
    text("a".repeat(150_001)),
    ["long-result claude", "long-result gemini", "long-result vscode", "oversized-result claude"],
  ],
])("a result meets with what hosts do to it (%#)", async (result, ids) =>
  expect(await found(called(result))).toEqual(ids),
);

test("a call is judged once its answer has come, by its time and size, and only once", async () => {
  const talk = called(text("ok"));
  talk.trace.append({ type: "state", state: "connected", detail: "", isStdio: true });
  talk.ask("tools/call", { name: "a" });
  expect(await found(talk)).toEqual([]);
  talk.answer({ content: [{ type: "image", data: "A".repeat(10 * 2 ** 20) }] }, { t: 130_000 });
  expect(await found(talk)).toEqual(["stdio-buffer sdk", "slow-call openai", "slow-call sdk"]);
  expect((await judgeHosts(talk.trace)).judged.calls).toBe(2);
});

test("a slow handshake and long instructions are the whole server's", async () => {
  const talk = new Talk(V2025_11_25);
  talk.ask("initialize");
  talk.answer({ protocolVersion: V2025_11_25, capabilities: {}, instructions: "a".repeat(4097) }, { t: 40_000 });
  expect(await found(talk)).toEqual(["long-instructions claude", "slow-start openai"]);
});

test("a long list is judged with pauses", async () => {
  const talk = new Talk(V2025_11_25);
  talk.list(...Array.from({ length: 600 }, (_, n) => ({ ...SOUND, name: n % 2 ? `t${n}` : `t.${n}` })));
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now++);
  onTestFinished(() => clock.mockRestore());
  let turns = 0;
  let turn = setImmediate(function count() {
    turns++;
    turn = setImmediate(count);
  });
  const report = await judgeHosts(talk.trace);
  clearImmediate(turn);
  expect(turns).toBeGreaterThan(0);
  expect(hostTotals(report)).toMatchObject({ tools: 600, fails: 300, works: 300 });
  expect(report.server.verdicts).toMatchObject({ gemini: "fails", cursor: "degraded", claude: "works" });
});

const ISSUER = "http://localhost/as";
const METADATA = { issuer: ISSUER, registration_endpoint: ISSUER, code_challenge_methods_supported: ["S256"] };
const DOCUMENTS = { registration_endpoint: undefined, client_id_metadata_document_supported: true };
test.each([
  [{}, []],
  [{ resource: { resource: "http://localhost" } }, ["resource-url claude,gemini"]],
  [{ status: 403 }, ["challenge-status claude"]],
  [{ resource: { authorization_servers: ["http://localhost/gone", ISSUER] } }, ["first-issuer claude"]],
  [{ resource: { authorization_servers: ["http://localhost/untried", ISSUER] } }, []],
  [{ ms: 11_000 }, ["slow-sign-in claude"]],
  [{ metadata: { code_challenge_methods_supported: undefined } }, ["pkce openai"]],
  [{ metadata: { code_challenge_methods_supported: ["plain"] } }, ["pkce claude,openai"]],
  [{ metadata: DOCUMENTS }, ["registration claude,gemini"]],
  [{ metadata: { ...DOCUMENTS, token_endpoint_auth_methods_supported: ["none"] } }, ["registration gemini"]],
  [{ metadata: { issuer: "http://localhost/other" } }, ["issuer-mismatch sdk"]],
  [{ metadata: { issuer: `${ISSUER}/` } }, ["issuer-slash sdk"]],
])("a sign-in with %j gives %j", async ({ status = 401, resource = {}, metadata = {}, ms = 0 }, ids) => {
  const talk = new Talk(V2025_11_25);
  const url = "http://localhost/.well-known/oauth-authorization-server";
  talk.post({ status, headers: { "www-authenticate": "Bearer" } });
  talk.metadata({ resource: "http://localhost/mcp", authorization_servers: [ISSUER], ...resource });
  talk.http(undefined, { url: `${url}/gone`, status: 404, headers: {} });
  talk.http(undefined, { url: `${url}/as`, headers: {}, body: { ...METADATA, ...metadata } });
  talk.trace.events.findLast(({ type }) => type === "http-response").t += ms;
  expect(await found(talk)).toEqual(ids);
});

test("a real sign-in is read from the log, and a sound one is not blamed", async () => {
  const { judged, server } = await judgeHosts((await signIn()).session.trace);
  expect([judged.signIn, server.findings]).toEqual([true, []]);
});

const output = (a, more = {}) => ({ outputSchema: { type: "object", properties: { a }, ...more } });
const dialect = (name) => output({}, { $schema: `http://json-schema.org/${name}/schema#` });
const TIME = output({ type: "string", format: "date-time" });
test.each([
  ["a sound tool", output({ type: "number" }), { a: 1 }, ""],
  ["no input type", { inputSchema: { properties: {} } }, undefined, "v1 v2"],
  ["a boolean argument", { inputSchema: { type: "object", properties: { a: true } } }, undefined, "v1"],
  ["a boolean output property", output(true), {}, "v1"],
  ["a nested boolean", output({ properties: { b: true } }), {}, ""],
  ["no structured content", output({}), undefined, "v1 v2"],
  ["a wrong type", output({ type: "number" }), { a: "1" }, "v1 v2"],
  ["a time with a zone", TIME, { a: "2026-01-01T00:00:00Z" }, ""],
  ["a time without", TIME, { a: "2026-01-01T00:00:00" }, "v1 v2"],
  ["an unknown format", output({ type: "string", format: "own" }), { a: "x" }, ""],
  ["prefixItems", output({ type: "array", prefixItems: [{ type: "number" }] }), { a: ["x"] }, "v2"],
  ["a tuple in 2020-12", output({ type: "array", items: [{}] }), {}, "v2"],
  ["a dangling reference", output({ $ref: "#/$defs/gone" }), {}, "v1 v2"],
  ["one that is not used", output({}, { $defs: { b: { $ref: "#/gone" } } }), {}, ""],
  ["a bad pattern", output({ type: "string", pattern: "\\_" }), {}, "v1 v2"],
  ["an unknown type", output({ type: "int" }), {}, "v1 v2"],
  ["required: true", output({ required: true }), {}, "v1 v2"],
  ["a name required twice", output({ required: ["b", "b"], description: 1 }), {}, ""],
  ["an empty enum", output({ enum: [] }), {}, "v1 v2"],
  ["nullable alone", output({ nullable: true }), {}, "v1 v2"],
  ["an id", output({ type: "string", id: "a" }), {}, "v1 v2"],
  ["draft-07", dialect("draft-07"), {}, ""],
  ["draft-04", dialect("draft-04"), {}, "v2"],
])("the verdict on %s is that of the real clients", async (_, tool, structuredContent, failing) => {
  const result = { ...text("done"), structuredContent };
  const server = await startMock({ tools: [{ ...SOUND, ...tool }], results: { a: result } });
  onTestFinished(() => server.stop());
  const failed = [];
  for (const [version, Client, Http] of [
    ["v1", V1, V1Http],
    ["v2", V2, V2Http],
  ] as const) {
    const client = new Client({ name: "test", version: "1" });
    await client.connect(new Http(new URL(server.url)));
    await client
      .listTools()
      .then(() => client.callTool({ name: "a", arguments: {} }))
      .catch(() => failed.push(version));
    await client.close();
  }
  expect(failed.join(" ")).toBe(failing);
  const { tools } = await judgeHosts(called(result, tool).trace);
  expect(tools[0].verdicts.sdk).toBe(failing ? "fails" : "works");
});
