import { expect, test } from "vitest";
import { json, openStream, startMock } from "../../../../../e2e/servers/mock";
import { open, rowsOf, started } from "../../../../../e2e/support/session";
import { V2025_03_26, V2025_11_25, V2026_07_28 } from "../../../../../e2e/support/talk";
import { nodeNetwork } from "../../../../node/network/network";
import { severityIn } from "../../../base/catalogue/requirements";
import { DEFAULT_CONFIG } from "../../../client/settings/config";
import { reserved } from "../../../base/spec/revisions";
import { directNetwork } from "../../../transport/direct";
import { checkReport, checkTrace } from "../report";
import { PROBES, runProbes } from "./run";

const network = nodeNetwork(DEFAULT_CONFIG.tls);
const capabilities = { tools: {}, prompts: {}, resources: {}, logging: {}, extensions: { [reserved("skills")]: {} } };

/** A server of one revision that does all that the probes ask, but for the one that it `breaks`. */
function startServer(revision, breaks) {
  const sessions = new Set();
  let issued = 0;
  let listings = 0;
  const keeps = (name) => breaks !== `probe/${name}`;

  function intercept({ res, verb, headers, message, id, method, params = {} }) {
    const status = (code) => res.writeHead(code).end();
    const refuse = (code, http = 200, data) =>
      json(res, { jsonrpc: "2.0", id, error: { code, message: "no", data } }, http);
    const answer = (result) => json(res, { jsonrpc: "2.0", id, result });
    const session = headers["mcp-session-id"];

    function legacy() {
      if (method === "initialize") {
        sessions.add(`s${++issued}`);
        res.setHeader("mcp-session-id", `s${issued}`);
        return answer({
          protocolVersion: keeps("negotiation") ? revision : params.protocolVersion,
          capabilities,
          serverInfo: { name: "s", version: "1" },
        });
      }
      if (!session) return status(keeps("no-session") ? 400 : 404);
      if (!sessions.has(session)) return status(keeps("ended-session") ? 404 : 400);
      if (verb === "DELETE") return status(sessions.delete(session) && 204);
      if ((headers["mcp-protocol-version"] ?? revision) !== revision && keeps("version-header")) return status(400);
      if (Array.isArray(message))
        return keeps("batch")
          ? json(
              res,
              message.map((one) => ({ jsonrpc: "2.0", id: one.id, result: {} })),
            )
          : status(400);
      return method === "ping" && answer(keeps("ping") ? {} : { pong: true });
    }

    function modern() {
      const meta = (name) => params._meta?.[reserved(name)];
      if (verb !== "POST") return status(keeps("old-verbs") ? 405 : 404);
      if (session && !keeps("session-ignored")) return status(404);
      if (method === "initialize")
        return refuse(-32022, 400, keeps("initialize-error") ? { supported: [V2026_07_28] } : undefined);
      if (meta("protocolVersion") !== V2026_07_28 && keeps("unknown-revision"))
        return refuse(-32022, 400, { supported: [V2026_07_28] });
      if (!meta("clientCapabilities") && keeps("missing-meta")) return refuse(-32602, 400);
      if (headers["mcp-method"] !== method && keeps("header-mismatch")) return refuse(-32020, 400);
      if (headers["mcp-name"]?.startsWith("=?") && !keeps("encoded-header")) return refuse(-32020, 400);
      if (method === "server/discover")
        return keeps("discover") ? answer({ supportedVersions: [V2026_07_28], capabilities }) : refuse(-32601, 404);
      return !method.includes("/") && refuse(-32601, keeps("unknown-method") ? 404 : 200);
    }

    if (headers.origin && keeps("origin")) return status(403);
    if (headers.authorization?.includes("loupe-check") && keeps("invalid-token")) return status(401);
    if (revision === V2026_07_28 ? modern() : legacy()) return true;
    if (params.cursor && keeps("cursor")) return refuse(-32602);
    if (method === "logging/setLevel") return keeps("log-level") ? refuse(-32602) : answer({});
    if (method === "prompts/get") return refuse(keeps("unknown-prompt") ? -32602 : -32603);
    if (method === "skills/get") return refuse(keeps("unknown-skill") ? -32602 : -32603);
    if (method === "resources/read") return keeps("missing-resource") ? refuse(-32002) : answer({ contents: [] });
    if (method !== "tools/list") return false;
    if (breaks === "probe/cursor") return answer({ tools: [], ...(!params.cursor && { nextCursor: "2" }) });
    const isOdd = listings++ % 2 === 1;
    const names = isOdd && !keeps("same-list") ? ["a"] : isOdd && !keeps("list-order") ? ["b", "a"] : ["a", "b"];
    return answer({ tools: names.map((name) => ({ name })) });
  }
  return started(startMock({ intercept }));
}

const NEVER = new AbortController().signal;

async function probeOnce(probe, breaks) {
  const revision = [V2025_11_25, V2025_03_26, V2026_07_28].find((one) => severityIn(probe.id, one));
  const { url } = await startServer(revision, breaks);
  const session = await open(url, { protocol: revision }, network);
  session.auth.state.setState({ grant: { serverUrl: url, tokens: { access_token: "good", token_type: "Bearer" } } });
  return runProbes(session, network, NEVER, [probe]);
}

test.each(PROBES.map((probe) => [probe.id, probe]))("%s trips, and passes", { timeout: 20_000 }, async (id, probe) => {
  const tripped = await probeOnce(probe, id);
  expect(tripped).toMatchObject({ outcomes: [{ id, status: "failed" }], findings: [{ id }] });
  expect(await probeOnce(probe)).toMatchObject({ outcomes: [{ id, status: "passed" }], findings: [] });
});

test("probes are marked in the trace, call no tool, and leave the user's session as it was", async () => {
  const server = await startServer(V2025_11_25, "probe/cursor");
  const session = await open(server.url, {}, directNetwork);
  const before = await checkTrace(session.trace);
  const { findings, outcomes } = await runProbes(session, directNetwork, NEVER);

  expect(outcomes.find(({ id }) => id === "probe/origin")).toMatchObject({ status: "unjudged" });
  expect(session.trace.log.exchangeOf(findings[0].evidence[0])).toMatchObject({
    method: "tools/list",
    request: { event: { probe: true } },
  });
  expect(rowsOf(session, "prompts/get")).toMatchObject([{ outcome: "declined" }]);
  expect(server.sent("tools/call")).toEqual([]);
  expect(await checkTrace(session.trace)).toMatchObject({ findings: before.findings, tools: [] });
  expect(await session.client.request("ping")).toMatchObject({ result: {} });
});

test("stopped probes could not be judged", async () => {
  const session = await open((await startServer(V2025_11_25)).url);
  const { outcomes } = await runProbes(session, directNetwork, AbortSignal.abort());
  expect(new Set(outcomes.map(({ status }) => status))).toEqual(new Set(["unjudged"]));
});

const only = (id) => PROBES.filter((probe) => probe.id === id);

test("an ignored cursor is only advice when the list has one page", async () => {
  const session = await open((await started(startMock())).url);
  expect(await runProbes(session, network, NEVER, only("probe/cursor"))).toMatchObject({
    findings: [{ id: "probe/cursor", severity: "info" }],
    outcomes: [{ status: "not-applicable" }],
  });
});

test.each([429, 503])("no probe passes or fails a server that answers %i", async (status) => {
  let isDown = false;
  const intercept = ({ res }) => isDown && res.writeHead(status).end();
  const session = await open(
    (await started(startMock({ intercept, session: true }))).url,
    { protocol: V2025_03_26 },
    network,
  );
  isDown = true;
  const { findings, outcomes } = await runProbes(session, network, NEVER);
  expect(findings).toEqual([]);
  expect(new Set(outcomes.map((outcome) => outcome.status))).toEqual(new Set(["unjudged", "not-applicable"]));
});

test("an accepted Origin is reported as that, with no claim about pages", async () => {
  const session = await open((await started(startMock())).url, {}, network);
  const { findings } = await runProbes(session, network, NEVER, only("probe/origin"));
  expect(findings[0].message).toMatch(/did not refuse a request whose Origin was \S+: it answered 200\.$/);
});

test("a server that sends each reply to every session is told so, and nothing else", async () => {
  const streams = [];
  function intercept({ res, verb, id, method, params }) {
    if (verb === "GET") return [streams.push(openStream(res)), res.write("event: endpoint\ndata: /messages\n\n")];
    const hello = { protocolVersion: V2025_11_25, capabilities: {}, serverInfo: { name: "s", version: "1" } };
    if (id !== undefined)
      for (const send of streams) send({ id, result: method === "initialize" && params ? hello : {} });
    return res.writeHead(202).end();
  }
  const session = await open(
    (await started(startMock({ intercept }))).url,
    { transport: "sse", protocol: V2025_11_25 },
    network,
  );
  const probed = await runProbes(session, network, NEVER, [...only("probe/ping"), ...only("probe/negotiation")]);
  const { groups } = checkReport([await checkTrace(session.trace), probed]);
  expect(groups.map(({ id }) => id)).toEqual(["jsonrpc/leaked-reply"]);
});
