// Validates what Loupe sends against the official JSON Schema of each revision, in $REFERENCE_DIR/spec.
import { readFileSync } from "node:fs";
import Ajv from "ajv";
import Ajv2020 from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { expect, test } from "vitest";
import { complete } from "../../src/core/client/protocol/completion";
import { listAll, LISTS } from "../../src/core/client/protocol/lists";
import { LEGACY_REVISIONS, MODERN_REVISION } from "../../src/core/base/spec/revisions";
import { readMessage } from "../../src/core/trace/messages";
import { startEverything } from "../servers/everything";
import { startModernServer } from "../servers/modern";
import { callTool, open, started } from "../support/session";

function faultsAgainst(revision) {
  const schema = JSON.parse(readFileSync(`${process.env.REFERENCE_DIR}/spec/${revision}.json`, "utf8"));
  const ajv = addFormats(new (schema.$defs ? Ajv2020 : Ajv)({ strict: false })).addSchema(schema, "spec");
  return (type, value) =>
    ajv.validate(`spec#/${schema.$defs ? "$defs" : "definitions"}/${type}`, value)
      ? []
      : [`${type} ${JSON.stringify(value)}: ${ajv.errorsText()}`];
}

const RESULT_TYPES = {
  "roots/list": "ListRootsResult",
  "sampling/createMessage": "CreateMessageResult",
  "elicitation/create": "ElicitResult",
};

function checkSent(session, revision) {
  const faults = faultsAgainst(revision);
  const methods = new Set();
  const found = session.trace.log.exchanges.flatMap(({ dir, kind, method, request, response }) => {
    const sent = readMessage(dir === "out" ? request : response);
    if (!sent) return [];
    methods.add(method);
    const own =
      dir === "in"
        ? faults(RESULT_TYPES[method] ?? "Result", sent.result)
        : faults(kind === "request" ? "ClientRequest" : "ClientNotification", sent.value);
    return [...faults("JSONRPCMessage", sent.value), ...own];
  });
  expect(found).toEqual([]);
  expect(faults("ClientRequest", { jsonrpc: "2.0", id: 1, method: "tools/call", params: {} })).not.toEqual([]);
  return [...methods];
}

async function exercise(url, protocol, { uri, prompt, argument, slowTool }) {
  const config = { protocol, roots: [["file:///project", "Project"]], meta: '{"example.com/tenant":"a"}' };
  const session = await open(url, config);
  session.inputs.waiting.subscribe(([request]) => {
    const sampled = { role: "assistant", model: "m", content: { type: "text", text: "hi" } };
    request?.answer({ result: request.method === "elicitation/create" ? { action: "decline" } : sampled });
  });
  for (const kind of Object.keys(LISTS).filter((one) => one !== "skills")) await listAll(session.client, kind);
  await session.setLogLevel("info");
  await session.setSubscribed(uri, true);
  await session.call("resources/read", { uri });
  await session.setSubscribed(uri, false);
  await session.call("prompts/get", { name: prompt, arguments: { [argument]: "red" } });
  await complete(session.client, { type: "ref/prompt", name: prompt })(argument, "r", { other: "x" });
  session.configure({ ...session.client.context.config, roots: [] });
  const cancel = new AbortController();
  await callTool(session, slowTool, {}, { signal: cancel.signal, onProgress: () => cancel.abort() }).catch(() => {});
  return session;
}

test.each(LEGACY_REVISIONS)("what Loupe sends fits %s", async (revision) => {
  const server = await started(startEverything("streamableHttp"));
  const uri = "demo://resource/dynamic/text/1";
  const session = await exercise(server.url, revision, {
    uri,
    prompt: "args-prompt",
    argument: "city",
    slowTool: "trigger-long-running-operation",
  });
  await session.client.request("ping");
  await callTool(session, "get-roots-list");
  await callTool(session, "trigger-sampling-request", { prompt: "hi" });
  if (revision >= "2025-06-18") await callTool(session, "trigger-elicitation-request");
  if (revision >= "2025-11-25")
    await session.call("tools/call", { name: "simulate-research-query", arguments: { topic: "x" }, task: {} });
  const methods = [
    "initialize",
    "notifications/cancelled",
    "notifications/roots/list_changed",
    "roots/list",
    "sampling/createMessage",
    "completion/complete",
  ];
  expect(checkSent(session, revision)).toEqual(expect.arrayContaining(methods));
});

test(`what Loupe sends fits ${MODERN_REVISION}`, async () => {
  const server = await started(startModernServer());
  const session = await exercise(server.url, MODERN_REVISION, {
    uri: "test://counter",
    prompt: "paint",
    argument: "colour",
    slowTool: "count",
  });
  for (const tool of ["ask", "visit", "sample", "roots"]) await callTool(session, tool);
  expect(checkSent(session, MODERN_REVISION)).toEqual(
    expect.arrayContaining(["server/discover", "subscriptions/listen", "completion/complete"]),
  );
});
