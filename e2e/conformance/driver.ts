// The client that the suite runs. It does what a user would, through the product's own code.
import { DEFAULT_OAUTH } from "../../src/core/client/settings/oauth";
import { DEFAULT_CONFIG } from "../../src/core/client/settings/config";
import { listAll } from "../../src/core/client/protocol/lists";
import { Session } from "../../src/core/client/session";
import { tryParseJson } from "../../src/core/json/parse";
import { at } from "../../src/core/json/value";
import { readEntry } from "../../src/core/schema/entry";
import { fieldOf } from "../../src/core/schema/field";
import { blankEntry } from "../../src/core/schema/form";
import { sampleValue } from "../../src/core/schema/sample";
import { validate } from "../../src/core/schema/validate";
import { Trace } from "../../src/core/trace/trace";
import { listenForCallback } from "../../src/node/cli/session/callback";
import { nodeNetwork } from "../../src/node/network/network";
import { exerciseSkills } from "./skills";

const { MCP_CONFORMANCE_SCENARIO: scenario, MCP_CONFORMANCE_PROTOCOL_VERSION: protocol } = process.env;
const context = tryParseJson(process.env.MCP_CONFORMANCE_CONTEXT ?? "{}");

const GRANTS = { "client-credentials": "client-credentials", enterprise: "enterprise", wif: "workload" };

/** What a user would enter. The suite expects this metadata document's URL, and nobody fetches it. */
const oauth = {
  ...DEFAULT_OAUTH,
  grant: Object.entries(GRANTS).find(([word]) => scenario.includes(word))?.[1] ?? "code",
  clientId: context.client_id ?? "",
  clientSecret: context.client_secret ?? "",
  privateKey: context.private_key_pem ?? "",
  algorithm: context.signing_algorithm ?? DEFAULT_OAUTH.algorithm,
  metadataUrl: "https://conformance-test.local/client-metadata.json",
  dpop: scenario.includes("dpop"),
  idpIssuer: context.idp_issuer ?? "",
  idpClientId: context.idp_client_id ?? "",
  idToken: context.idp_id_token ?? "",
  workloadToken: context.valid_jwt ?? "",
};

/** The browser. The suite's authorization servers ask nothing, and redirect at once. */
const visit = (url) => void fetch(url).catch(console.error);

/** Submits each form as it first appears. */
function acceptForms({ inputs }) {
  inputs.waiting.subscribe((requests, before) => {
    for (const request of requests.filter((waiting) => !before.includes(waiting))) {
      const form = blankEntry(fieldOf(at(request.params, "requestedSchema")), 0, { defaults: true });
      request.answer({ result: { action: "accept", content: readEntry(form).value } });
    }
  });
}

function toolCalls(tools) {
  if (scenario === "json-schema-2020-12-preservation") {
    const { inputSchema } = tools.find(({ name }) => name === "json_schema_2020_12_tool");
    return [{ name: "json_schema_echo", arguments: { schema: inputSchema } }];
  }
  const calls = tools.map(({ name, inputSchema }) => ({ name, arguments: sampleValue(inputSchema) }));
  // As the form does. A schema's remote $ref must not be fetched for it.
  for (const [index, call] of calls.entries()) validate(tools[index].inputSchema, call.arguments);
  return context.toolCalls ?? calls;
}

async function exercise(session) {
  const { client, failure } = session.state.getState();
  if (!client) throw failure;
  if (scenario.startsWith("sep-2640")) return exerciseSkills(session, scenario);
  async function list(kind) {
    if (!at(client.capabilities, kind)) return [];
    const { items, findings } = await listAll(client, kind);
    for (const { message } of findings) console.error(message);
    return items;
  }
  for (const call of toolCalls(await list("tools"))) await session.call("tools/call", call);
  for (const { uri } of await list("resources")) await session.call("resources/read", { uri });
  for (const { name } of await list("prompts")) await session.call("prompts/get", { name });
}

async function main() {
  const session = new Session(new Trace());
  acceptForms(session);
  const config = { ...DEFAULT_CONFIG, address: process.argv.at(-1), protocol, oauth };
  session.auth.front = await listenForCallback({ port: 0, timeoutMs: 20_000, show: visit });
  await session.connect(config, nodeNetwork(config.tls));
  await exercise(session).finally(() => session.disconnect());
}

main().then(
  () => process.exit(0),
  (error) => {
    console.error(error.finding ?? error);
    process.exit(1);
  },
);
