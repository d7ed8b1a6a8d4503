import { addSecretsForTrace } from "./core/client/settings/credentials";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { startMock, text } from "../e2e/servers/mock";
import { signJwt, startEnterprise } from "../e2e/servers/oauth-enterprise";
import { signInTo } from "../e2e/support/sign-in";
import { reveals, SECRET_TEXTS, SECRET_VALUES } from "../e2e/support/secrets";
import { callTool, open, rowsOf, started } from "../e2e/support/session";
import { checkTrace, maskReport, checkReport } from "./core/features/checks/report";
import { DEFAULT_CONFIG } from "./core/client/settings/config";
import { listAll } from "./core/client/protocol/lists";
import { mirrorHeaders } from "./core/client/protocol/mirror-headers";
import { joinCommand } from "./core/base/command-line";
import { compareAnswers } from "./core/features/compare/answers";
import { compareSurfaces } from "./core/features/compare/compare";
import { surfaceOfTrace } from "./core/features/compare/surface";
import { writeServers } from "./core/features/config/write";
import { writeLink } from "./core/features/link/link";
import { runLoad } from "./core/features/load/load";
import { differencesFrom } from "./core/features/replay/match";
import { stepsFromSchemas } from "./core/features/scenario/generate";
import { loadScenario } from "./core/features/scenario/load";
import { stepsFromRows } from "./core/features/scenario/record";
import { jsonReport, junitReport } from "./core/features/scenario/report";
import { runScenario } from "./core/features/scenario/run";
import { maskSecretMembers, secretMask } from "./core/secrets";
import { secretsOfSession } from "./core/client/session-secrets";
import { callToCopy } from "./core/features/snippets/call";
import { toCommand } from "./core/features/snippets/command";
import { embedAttributes, toElement, toIframe } from "./core/features/snippets/embed";
import { toPython, toTypeScript } from "./core/features/snippets/sdk";
import { toCurl, toJsonText } from "./core/trace/copy";
import { eventsToExport, traceFileText } from "./core/trace/file/write";
import { harFileText } from "./core/trace/file/write-har";
import { Redactor, secretsOfTrace } from "./core/trace/redact/redactor";
import { recordTrace } from "./node/record/recorder";
import { serverLabel } from "./ui/state/app/label";
import { keepSnapshot, packSurface } from "./ui/features/compare/snapshots";
import { scrubMemory, storedMemory } from "./ui/state/storage/memory";
import { forgetMemory } from "./ui/state/storage/memory-records";
import { saveServer } from "./ui/state/storage/servers";

const secret = fc.stringMatching(/^[A-Za-z0-9]{29}$/).map((rest) => `Zq7${rest}`);
const plantedOf = (kinds) =>
  fc
    .tuple(secret, fc.constantFrom(...Object.values(kinds)))
    .map(([one, write]) => ({ secret: one, value: write(one) }));

const WRAPPERS = [
  (value) => [1, value],
  (value) => ({ inner: value, n: 1 }),
  (value) => JSON.stringify({ held: value }),
  (value) => (typeof value === "string" ? `before\n${value}\nafter` : [value]),
];
const nested = fc
  .tuple(plantedOf({ ...SECRET_TEXTS, ...SECRET_VALUES }), fc.array(fc.constantFrom(...WRAPPERS), { maxLength: 3 }))
  .map(([planted, wrappers]) => ({ ...planted, value: wrappers.reduce((value, wrap) => wrap(value), planted.value) }));

const SETTINGS = [
  (value) => ({ auth: { type: "bearer", secret: value } }),
  (value) => ({ auth: { type: "basic", username: "me", secret: value } }),
  (value) => ({ auth: { type: "api-key", place: "query", name: "k", secret: value } }),
  (value) => ({ headers: [["X-Team", value]] }),
];
const URI_KINDS = Object.entries(SECRET_TEXTS).filter(([, write]) => /^[\w+]+:\/\/\S+$/.test(write("x")));

const planting = fc.record({
  argument: nested,
  word: plantedOf(SECRET_TEXTS),
  uri: plantedOf(Object.fromEntries(URI_KINDS)),
  setting: fc.constantFrom(...SETTINGS),
  credential: secret,
  inQuery: secret,
  hinted: secret,
  variable: secret,
});

const schema = {
  type: "object",
  properties: { pin: { type: "string", format: "password" }, echo: { type: "string", "x-mcp-header": "Echo" } },
};

function stubStorage() {
  const storage = Object.create({
    getItem: (key) => storage[key] ?? null,
    setItem: (key, value) => (storage[key] = value),
    removeItem: (key) => delete storage[key],
  });
  vi.stubGlobal("localStorage", storage);
  onTestFinished(() => vi.unstubAllGlobals());
  return storage;
}

async function joined(pieces) {
  let whole = "";
  for await (const piece of pieces) whole += piece;
  return whole;
}

test("a secret of any kind, planted anywhere, reaches no link, code, storage, export or report", async () => {
  const folder = mkdtempSync(join(tmpdir(), "loupe-secrets-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  let listedUri = "";
  const quoteBack = ({ body, path, headers }) => ({
    content: [body, path, headers.authorization ?? ""].flatMap((said) => text(said).content),
    isError: true,
  });
  const server = await started(
    startMock({
      tools: [{ name: "run", inputSchema: schema, annotations: { readOnlyHint: true } }],
      capabilities: { resources: {} },
      results: {
        run: quoteBack,
        "prompts/get": { messages: [] },
        "resources/list": () => ({ resources: [{ uri: listedUri, name: "a" }] }),
        "resources/templates/list": { resourceTemplates: [{ uriTemplate: "vault://{token}/item", name: "b" }] },
        "resources/read": ({ params }) => ({ contents: [{ uri: params.uri, text: "read" }] }),
      },
    }),
  );
  let round = 0;

  async function check({ argument, word, uri, setting, credential, inQuery, hinted, variable }) {
    const storage = stubStorage();
    listedUri = uri.value;
    const config = { ...DEFAULT_CONFIG, address: `${server.url}?token=${inQuery}`, ...setting(credential) };
    const command = { ...config, address: joinCommand(["node", "s.js", word.value, credential]) };
    const args = { note: argument.value, pin: hinted, echo: `é ${credential}`, city: "Oslo" };
    const session = await open(config.address, { ...config, protocol: "2025-11-25" });
    const { trace, client } = session;
    const recording = join(folder, `${round++}.mcp.jsonl`);
    recordTrace(trace, recording, config);
    for (const kind of ["tools", "resources", "templates"]) await listAll(client, kind);
    const answer = await callTool(session, "run", args);
    await session.call("prompts/get", { name: "p", arguments: { note: JSON.stringify(argument.value) } });
    for (const read of [uri.value, `vault://${variable}/item`]) await session.call("resources/read", { uri: read });

    const clues = { known: secretsOfSession(session), schema };
    const redactor = () => {
      const made = new Redactor();
      addSecretsForTrace(config, made.known);
      return made;
    };
    const exported = (write) => joined(write({ startedAt: 0 }, eventsToExport(trace, undefined, redactor())));
    const [row] = rowsOf(session, "tools/call");
    const mirrored = mirrorHeaders("tools/call", { name: "run", arguments: args }, "2026-07-28", {
      inputSchema: schema,
    });
    const request = { ...row.http[0].request, headers: [...row.http[0].request.headers, ...mirrored] };
    const surface = surfaceOfTrace(trace);
    const steps = [{ name: uri.value, operation: { type: "tool_call", tool: "run", arguments: args } }];
    const report = await runScenario(loadScenario(JSON.stringify({ name: "s", steps })).scenario, session);
    const plan = { concurrency: 1, warmUp: 0, count: 1, durationMs: Infinity };
    const load = await runLoad(session, { name: "run", arguments: args }, plan, new AbortController().signal);

    const outlets = {
      trace: await exported(traceFileText),
      HAR: await exported(harFileText),
      "--record": readFileSync(recording, "utf8"),
      "mirrored headers": redactor().redact(request),
      "recorded scenario": await stepsFromRows(trace, trace.log.exchanges, redactor()),
      "generated scenario": await stepsFromSchemas(client, false),
      JUnit: junitReport(report),
      "scenario report": jsonReport(report),
      bench: [...load.errors],
      check: maskReport(checkReport([await checkTrace(trace)]), trace, clues.known),
      diff: compareSurfaces({ ...surface, resources: [] }, surface),
      "diff --call": compareAnswers({ result: text("") }, { result: text(JSON.stringify(argument.value)) }),
      doctor: secretMask(request)(`Refused ${credential} at ${request.url}: ${word.value}`),
      "cURL of the log": toCurl({ request }, row.request.event.text, false, secretsOfTrace(trace, clues.known)),
      "JSON of the log": toJsonText(row, secretsOfTrace(trace, clues.known)),
      "mcp.json": writeServers([config, command].map((one) => ({ name: "", config: one }))).text,
    };
    for (const [kind, name, method, params] of [
      ["tools", "run", "tools/call", { name: "run", arguments: args }],
      ["resources", uri.value, "resources/read", { uri: uri.value }],
    ]) {
      const tags = embedAttributes({}, kind, name, args, clues);
      outlets[`tags of ${kind}`] = toElement("/", tags) + toIframe("/", tags);
      for (const [id, one] of Object.entries({ config, command })) {
        const call = callToCopy(one, { transport: "http", revision: "2025-11-25" }, method, params, clues);
        outlets[`code of ${kind}, ${id}`] = [toCommand(call), toTypeScript(call), toPython(call)];
        outlets[`link to ${kind}, ${id}`] = writeLink("/", { address: one.address, item: { kind, name }, args }, clues);
        const memory = storedMemory(one.address, false, clues);
        memory.remember(`${kind}:${name}`, args);
        memory.saveCalls(`${kind}:${name}`, [{ name: "saved", args }]);
        expect(memory.values(`${kind}:${name}`).city).toBe("Oslo");
        saveServer({ id, name: "", config: one, rememberSecrets: false });
      }
    }
    const tab = { id: "config", session, connectedConfig: config, configsUsed: [config], foreignTokens: [] };
    keepSnapshot(tab, packSurface(tab, surface));
    outlets.storage = storage;
    outlets.label = serverLabel({ name: "", config: { address: joinCommand(["node", word.value, config.address]) } });
    await session.disconnect();

    const planted = {
      argument: argument.secret,
      word: word.secret,
      uri: uri.secret,
      credential,
      inQuery,
      hinted,
      variable,
    };
    const leaks = Object.entries(outlets).flatMap(([outlet, content]) =>
      Object.keys(planted).flatMap((place) =>
        reveals(JSON.stringify(content), planted[place]) ? `${place} in ${outlet}` : [],
      ),
    );
    expect(leaks).toEqual([]);
    // The secrets were there to be found, and what is left still matches the call.
    expect(reveals(JSON.stringify(answer), argument.secret)).toBe(true);
    expect(differencesFrom(maskSecretMembers(args, clues), args)).toEqual([]);
  }
  await fc.assert(fc.asyncProperty(planting, check), { numRuns: Number(process.env.RUNS ?? 25), endOnFailure: true });
}, 600_000);

test.each(["signed in", "given", "workload"])(
  "the JWTs and secrets of a sign-in that is %s reach no outlet",
  async (way) => {
    const storage = stubStorage();
    const server = await started(startEnterprise());
    const workloadToken = signJwt({ aud: server.as.issuer, client_id: "loupe" });
    const idToken = way === "given" ? server.idToken() : "";
    const grant = way === "workload" ? way : "enterprise";
    const oauth = { ...server.oauth, grant, idToken, workloadToken, parameters: [["prompt", "consent"]] };
    const { session, config, status } = await signInTo(server, oauth);
    const { trace } = session;
    const clues = { known: secretsOfSession(session) };
    const planted = [...server.secrets(), workloadToken.split(".")[2]];
    const args = { note: [idToken, workloadToken, server.oauth.idpClientSecret].join(" ") };
    const call = callToCopy(
      config,
      { transport: "http", revision: "2025-11-25" },
      "tools/call",
      { name: "read", arguments: args },
      clues,
    );
    // Without the settings, as for a trace that is opened later.
    const exported = (write) => joined(write({ startedAt: 0 }, eventsToExport(trace, undefined, new Redactor())));
    saveServer({ id: "a", name: "", config, rememberSecrets: false });
    const outlets = JSON.stringify([
      await exported(traceFileText),
      await exported(harFileText),
      trace.log.exchanges.map((row) => toJsonText(row, secretsOfTrace(trace, clues.known))),
      trace.log.exchanges.flatMap(({ http }) => http.map((one) => toCurl(one, one.request.body, false))),
      [toCommand(call), toTypeScript(call), toPython(call)],
      writeLink("/", { address: config.address, item: { kind: "tools", name: "read" }, args }, clues),
      writeServers([{ name: "", config }]).text,
      storage,
    ]);
    expect([status, outlets]).toEqual(["connected", expect.stringContaining("assertion=REDACTED")]);
    expect(planted.filter((one) => reveals(outlets, one))).toEqual([]);
  },
);

test("what the last release stored under a key with a secret loads whole, and moves once it is written", () => {
  const storage = stubStorage();
  const address = "dbhub --dsn 'Server=db;Password=hunter22' --token abc";
  const server = encodeURIComponent("dbhub --dsn 'Server=db;Password=hunter22' --token ''");
  const args = { dsn: "postgres://u:pw@h/db" };
  const record = (data) => JSON.stringify({ version: 1, data });
  storage[`mcp-loupe/values/${server}/tools:q`] = record(JSON.stringify(args));
  storage[`mcp-loupe/calls/${server}/resources:pg://u:hunter22@h`] = record([{ name: "old", args: '{"a":1}' }]);
  storage["mcp-loupe/values/dbhub/tools:q"] = record('{"other":true}');

  const memory = storedMemory(address, false);
  expect(memory.values("tools:q")).toEqual(args);
  expect(memory.calls("resources:pg://u:hunter22@h")).toEqual([{ name: "old", args: { a: 1 } }]);
  scrubMemory(address);
  expect(JSON.stringify(storage)).not.toMatch(/hunter22|:pw@/);
  expect(memory.values("tools:q")).toEqual({ dsn: "postgres://u:REDACTED@h/db" });
  expect(memory.calls("resources:pg://u:hunter22@h")).toHaveLength(1);
  forgetMemory(address);
  expect(Object.keys(storage)).toEqual(["mcp-loupe/values/dbhub/tools:q"]);
});
