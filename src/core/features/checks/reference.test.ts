import { tmpdir } from "node:os";
import { expect, test } from "vitest";
import { startEverything } from "../../../../e2e/servers/everything";
import { startModernServer } from "../../../../e2e/servers/modern";
import { publishedServer } from "../../../../e2e/support/cli";
import { callTool, open, started } from "../../../../e2e/support/session";
import { serveDemo } from "../../../demo/serve";
import { nodeNetwork } from "../../../node/network/network";
import { DEMO_ADDRESS } from "../../client/settings/address";
import { DEFAULT_CONFIG } from "../../client/settings/config";
import { declaredLists, listAll } from "../../client/protocol/lists";
import { joinCommand } from "../../base/command-line";
import { LEGACY_REVISIONS } from "../../base/spec/revisions";
import { portNetwork } from "../../transport/port";
import { runProbes } from "./probes/run";
import { checkTrace, checkReport } from "./report";

const node = nodeNetwork(DEFAULT_CONFIG.tls);
const inPage = portNetwork(async () => {
  const { port1, port2 } = new MessageChannel();
  return { port: port1, stop: serveDemo(port2) };
});
const stdio = (...words) => joinCommand(publishedServer(...words));
const urlOf = async (starting) => (await started(starting)).url;

const ADDRESSES = {
  "everything on stdio": () => stdio("everything", "stdio"),
  "everything on HTTP": () => urlOf(startEverything("streamableHttp")),
  "everything on SSE": () => urlOf(startEverything("sse")),
  filesystem: () => stdio("filesystem", tmpdir()),
  memory: () => stdio("memory"),
  modern: () => urlOf(startModernServer()),
  demo: () => DEMO_ADDRESS,
};

/** Calls that give the passive rules something to read. */
const CALLS = {
  "get-tiny-image": {},
  survey_sky: { fields: 1 },
  "get-structured-content": { location: "Chicago" },
  "trigger-long-running-operation": { duration: 0.1, steps: 2 },
};

const networkOf = (name) => (name === "demo" ? inPage : node);

async function listed(name, protocol) {
  const session = await open(await ADDRESSES[name](), { protocol }, networkOf(name));
  const { client } = session;
  for (const kind of declaredLists(client.capabilities)) await listAll(client, kind);
  return session;
}

async function findingsOf(name, protocol) {
  const session = await listed(name, protocol);
  const { client } = session;
  for (const [tool, args] of Object.entries(CALLS)) if (client.tools.has(tool)) await callTool(session, tool, args);
  const probed = await runProbes(session, networkOf(name), client.rpc.closed);
  const { findings, outcomes } = checkReport([await checkTrace(session.trace), probed]);
  expect(outcomes.filter(({ status }) => status === "unjudged")).toEqual([]);
  return findings.map(({ id }) => id);
}

// Each was read against the specification's text. The everything server admits any origin, answers an ended
// session with 400 and not 404, and does not answer a batch on stdio or HTTP+SSE.
const everything = (way, revision) =>
  [
    way !== "stdio" && "probe/origin",
    way === "HTTP" && revision !== "2024-11-05" && "probe/ended-session",
    way !== "HTTP" && revision === "2025-03-26" && "probe/batch",
  ].filter(Boolean);

const REVIEWED = [
  ...LEGACY_REVISIONS.flatMap((revision) =>
    ["stdio", "HTTP", "SSE"].map((way) => [`everything on ${way}`, revision, everything(way, revision)]),
  ),
  ["filesystem", "auto", []],
  ["memory", "auto", []],
  ["modern", "auto", ["probe/origin"]],
  ["demo", "auto", []],
  ["demo", "2025-11-25", []],
];

test.each(REVIEWED)("%s, %s has only the reviewed findings", { timeout: 60_000 }, async (name, protocol, ids) => {
  expect(new Set(await findingsOf(name, protocol))).toEqual(new Set(ids));
});

const WITHOUT_DESCRIPTIONS =
  "read_file read_text_file read_media_file write_file edit_file create_directory list_directory list_directory_with_sizes directory_tree move_file search_files get_file_info";
const ADVISED = {
  "everything on stdio": ["advice/undescribed-prompt-argument args-prompt"],
  filesystem: WITHOUT_DESCRIPTIONS.split(" ").map((tool) => `advice/undescribed-argument ${tool}`),
  memory: [],
  demo: [],
};

test.each(Object.entries(ADVISED))("%s gets only the reviewed advice", { timeout: 60_000 }, async (name, expected) => {
  const { advice } = checkReport([await checkTrace((await listed(name, "auto")).trace)]);
  expect(advice.map(({ id, message }) => `${id} ${/^The \w+ (\S+)/.exec(message)?.[1]}`)).toEqual(expected);
});
