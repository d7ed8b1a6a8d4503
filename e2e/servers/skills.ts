import { toNodeHandler } from "@modelcontextprotocol/node";
import { createMcpHandler, McpServer } from "@modelcontextprotocol/server";
import { memorySkillFiles, SkillsExtension } from "@modelcontextprotocol/server/ext/skills";
import { listen } from "../support/listen";
import { allowCors } from "./mock";

export const REFUNDS = "skill://billing/refunds/SKILL.md";

const FILES = {
  "billing/refunds/SKILL.md":
    '\ufeff---\r\nname: refunds\r\ndescription: >-\r\n  Refunds an order,\r\n  in € too\r\nmetadata:\r\n  version: "1.0"\r\n---\r\n# Refunds\r\n',
  "billing/refunds/examples/Q&A é.md": "Ask for the order number.\n",
  "billing/refunds/examples/eu/stamp.png": new Uint8Array([0x89, 0x50, 0xff, 0x00]),
  "billing/refunds/nested/SKILL.md": "---\nname: nested\ndescription: Lies inside another\n---\n",
  "git-flow/SKILL.md":
    "---\nname: git-flow\ndescription: Names branches and commits as the team does\n---\nUse short names.\n",
};

/** The SDK's skills server, for either era. `tamper(request, answer)` may change an answer on its way out. */
export async function startSkillsServer({ tamper, files: more } = {}) {
  const files = { ...FILES, ...more };
  const skills = await SkillsExtension.load(memorySkillFiles(files), { pageSize: 2 });
  const handler = createMcpHandler(() => new McpServer({ name: "skills", version: "1" }, { extensions: [skills] }));
  const received = [];

  async function fetch(incoming: Request) {
    const request = await incoming.clone().json();
    received.push(request);
    const response = await handler.fetch(incoming);
    if (!tamper || request.id === undefined || request.method === "subscriptions/listen") return response;
    const answer = JSON.parse(/\{.*\}/.exec(await response.text())[0]);
    await tamper(request, answer);
    return Response.json(answer, { status: response.status });
  }
  const serve = toNodeHandler({ fetch });
  const http = await listen((request, response) => {
    allowCors(request, response);
    if (request.method === "POST") return serve(request, response);
    return response.writeHead(request.method === "OPTIONS" ? 204 : 405).end();
  });
  const reads = () => received.filter(({ method }) => method === "resources/read").map(({ params }) => params.uri);
  return { ...http, url: `${http.url}/mcp`, files, skills, reads };
}

/** A `tamper` that changes the text of the files whose URI ends so. */
export const changeFile =
  (ending, change) =>
  ({ method, params }, { result }) => {
    if (method === "resources/read" && params.uri.endsWith(ending))
      result.contents[0].text = change(result.contents[0].text);
  };

/** A `tamper` that changes the entry of the refunds skill, wherever it is sent. */
export const changeEntry =
  (change) =>
  (_request, { result }) => {
    for (const entry of result?.skills ?? [result?.skill]) if (entry?.uri === REFUNDS) change(entry);
  };
