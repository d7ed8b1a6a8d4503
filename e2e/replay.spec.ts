import { once } from "node:events";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import * as v2 from "@modelcontextprotocol/client";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { CreateMessageRequestSchema } from "@modelcontextprotocol/sdk/types.js";
import { startEverything } from "./servers/everything";
import { expect, test } from "./support/app";
import { publishedServer, runCli, startCli } from "./support/cli";

const HEADER = readFileSync("e2e/samples/trace-v1.mcp.jsonl", "utf8").split("\n")[0];
const LOUPE = [process.execPath, "dist/cli/main.js"];
const stdio = ([command, ...args]) => new StdioClientTransport({ command, args, stderr: "ignore" });

function writeTrace(file, frames) {
  const events = frames.map(([dir, message], seq) => ({
    seq,
    t: seq,
    type: "frame",
    dir,
    text: JSON.stringify(message),
  }));
  writeFileSync(file, [HEADER, ...events.map((event) => JSON.stringify(event)), ""].join("\n"));
}

/** A trace without a handshake, of tool calls given as [name, arguments, text of the answer]. */
function traceOfCalls(folder, calls) {
  const file = join(folder, "calls.mcp.jsonl");
  const tools = calls.map(([name]) => ({ name, inputSchema: { type: "object" } }));
  const pairs = [
    ["tools/list", {}, { tools }],
    ...calls.map(([name, args, text]) => [
      "tools/call",
      { name, arguments: args },
      { content: [{ type: "text", text }] },
    ]),
  ];
  writeTrace(
    file,
    pairs.flatMap(([method, params, result], id) => [
      ["out", { jsonrpc: "2.0", id, method, params }],
      ["in", { jsonrpc: "2.0", id, result }],
    ]),
  );
  return file;
}

async function converse(name, transport) {
  const client = new Client({ name, version: "1" }, { capabilities: { sampling: {} } });
  const seen = [];
  client.setRequestHandler(CreateMessageRequestSchema, ({ params }) => {
    seen.push(params);
    return { role: "assistant", model: "m", content: { type: "text", text: "Hello" } };
  });
  await client.connect(transport);
  seen.push(client.getServerVersion(), await client.listTools(), await client.listPrompts());
  seen.push(await client.callTool({ name: "get-sum", arguments: { a: 1, b: 2 } }));
  seen.push(await client.callTool({ name: "trigger-sampling-request", arguments: { prompt: "Hi" } }));
  seen.push(await client.readResource({ uri: "demo://resource/dynamic/text/1" }));
  await client.close();
  return seen;
}

test("the SDK's clients get the recorded answers over stdio and HTTP", async ({ folder }) => {
  const file = join(folder, "everything.mcp.jsonl");
  const live = await converse(
    "first",
    stdio([...LOUPE, "record", "--out", file, "--", ...publishedServer("everything")]),
  );
  expect(live).toHaveLength(7);
  const copy = join(folder, "copy.mcp.jsonl");
  expect(await converse("second", stdio([...LOUPE, "replay", file, "--record", copy]))).toEqual(live);
  expect(await converse("second", stdio([...LOUPE, "replay", copy]))).toEqual(live);

  appendFileSync(file, "{cut\n");
  const { child, output, ended } = startCli(["replay", file, "--port", "0", "--allow-origin", "https://app.example"]);
  try {
    await expect.poll(() => output.stdout).toContain("/mcp");
    const url = new URL(/http\S+/.exec(output.stdout)[0]);
    expect(await converse("third", new StreamableHTTPClientTransport(url))).toEqual(live);
    expect(output.stderr).toMatch(/Line \d+ was skipped/);

    const modern = new v2.Client(
      { name: "fourth", version: "1" },
      { versionNegotiation: { mode: { pin: "2026-07-28" } } },
    );
    await modern.connect(new v2.StreamableHTTPClientTransport(url));
    expect((await modern.listPrompts()).prompts).toEqual(live[2].prompts);
    expect((await modern.callTool({ name: "get-sum", arguments: { b: 2, a: 1 } })).content).toEqual(live[3].content);
    await modern.close();

    const preflight = async (origin) => (await fetch(url, { method: "OPTIONS", headers: { origin } })).status;
    const origins = ["http://localhost:1", "https://app.example", "https://other.example"];
    expect(await Promise.all(origins.map(preflight))).toEqual([204, 204, 403]);
    const [rebound] = await once(get(url, { headers: { host: "other.example" } }), "response");
    expect(rebound.resume().statusCode).toBe(403);
  } finally {
    child.kill();
    await ended;
  }
  for (const path of [folder, join(folder, "missing"), "package.json"])
    expect((await runCli(["replay", path])).code).toBe(2);
});

test("the page replays a trace, and re-runs it against a live server", async ({ app, page, folder, started }) => {
  const file = traceOfCalls(folder, [
    ["get-sum", { a: 1, b: 2 }, "The sum of 1 and 2 is 4."],
    ["echo", { message: "hi" }, "Echo: hi"],
    ["wipe", { token: "REDACTED" }, "Wiped"],
    ["trigger-long-running-operation", { duration: 600, steps: 1 }, "Done"],
  ]);
  await app.connect((await started(startEverything("streamableHttp"))).url);
  await app.button("Traces").click();
  await page.getByRole("dialog").locator("input[type=file]").setInputFiles(file);

  await app.button("Re-run against…").click();
  const dialog = page.getByRole("dialog", { name: "Re-run against a server" });
  const row = (name) => dialog.getByRole("listitem").filter({ hasText: name });
  await expect(row("wipe")).toContainText("May be destructiveRedacted arguments");
  await expect(row("echo")).not.toContainText("destructive");
  await row("tools/list").getByRole("checkbox").uncheck();
  await app.button("Send 3 requests").click();
  await expect(row("echo")).toContainText("Same");
  await app.button("Stop").click();
  await expect(dialog.getByRole("status")).toHaveText("3 of 3 sent: 1 changed, 1 the same, 1 failed");
  await expect(row("get-sum")).toContainText(/result\.content\[0\]\.text.*is 4\..*is 3\./);
  await app.button("Live log", row("get-sum")).click();
  await expect(app.log).toContainText("The sum of 1 and 2 is 3.");
  await expect(app.rows("wipe")).toHaveCount(0);

  await page.getByRole("navigation", { name: "Servers" }).getByText("calls.mcp.jsonl").click();
  await app.button("Replay").click();
  await expect(page.getByRole("status", { name: "Replay" })).toContainText("Recorded answers");
  await app.pick("get-sum");
  await app.run();
  await expect(app.result).toContainText("The sum of 1 and 2 is 4.");
  await app.field("a").fill("7");
  await app.run();
  await expect(app.result).toContainText(/Not in the recording.*From Loupe's replay.*arguments.a was 1, not 7/);
  expect(await page.evaluate(() => JSON.stringify(localStorage))).not.toMatch(/loupe:replay|Replay of|tools:get-sum/);
});
