import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, statSync } from "node:fs";
import { get } from "node:http";
import { createServer } from "node:net";
import { join, resolve } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { SSEClientTransport } from "@modelcontextprotocol/sdk/client/sse.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { readTrace } from "../src/core/trace/file/read";
import { startEverything } from "./servers/everything";
import { startWebSocketServer } from "./servers/websocket";
import { expect, test } from "./support/app";
import { startLoupe } from "./support/bridge";
import { publishedServer, runCli, startCli } from "./support/cli";

const ECHO = "process.stdin.pipe(process.stdout)";
const PING = '{"jsonrpc":"2.0","id":1,"method":"ping"}';
const recorder = (file, ...target) => [resolve("dist/cli/main.js"), "record", "--out", file, ...target];
const script = (code) => ["--", process.execPath, "-e", code];

async function opened(file) {
  const { trace, findings } = await readTrace(new Blob([readFileSync(file)]).stream());
  expect(findings).toEqual([]);
  return trace;
}

const expectEcho = async (file) =>
  expect((await opened(file)).log.exchanges.find(({ target }) => target === "echo")?.response.event.text).toContain(
    "Echo: hi",
  );

async function connected(transport) {
  const client = new Client({ name: "host", version: "1" });
  await client.connect(transport);
  expect((await client.callTool({ name: "echo", arguments: { message: "hi" } })).content[0].text).toBe("Echo: hi");
  return client;
}

async function startProxy(file, ...args) {
  const { child, output, ended } = startCli(["record", "--out", file, ...args]);
  await expect.poll(() => output.stdout).toContain("\n");
  return { url: new URL(output.stdout), stop: () => child.kill() && ended };
}

test("every byte and the exit code pass through, and recording goes on after a huge frame", async ({ folder }) => {
  const [file, huge] = [join(folder, "a.mcp.jsonl"), Buffer.alloc(64_000_001, "x")];
  const counted = `Content-Length: ${PING.length}\r\n\r\n${PING}`;
  const parts = ["noise\r\n", [255, 0, 10], huge, `\n${PING}\nContent-Length: ${huge.length}\r\n\r\n`, huge, counted];
  const input = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const server = script(`${ECHO}; process.stderr.write(Buffer.of(254, 27)); process.exitCode = 7`);
  const { status, stdout, stderr } = spawnSync(process.execPath, recorder(file, ...server), {
    input,
    maxBuffer: Infinity,
  });
  expect([status, stdout.equals(input), [...stderr]]).toEqual([7, true, [254, 27]]);
  const { events } = await opened(file);
  expect(events.filter(({ text }) => text === PING)).toHaveLength(4);
  expect(events.filter(({ finding }) => finding?.id === "record/too-large")).toHaveLength(4);
  expect(statSync(file).mode & 0o777).toBe(0o600);
});

test("signals pass both ways, SIGKILL leaves a trace, and no run overwrites another", async ({ folder }) => {
  for (const [signal, name, ending] of [
    ["SIGTERM", "a", [null, "SIGTERM"]],
    ["SIGHUP", "a-2", [9, null]],
    ["SIGKILL", "a-3", [null, "SIGKILL"]],
  ]) {
    const server = script(`process.on("SIGHUP", () => process.exit(9)); ${ECHO}`);
    const child = spawn(process.execPath, recorder(join(folder, "a.mcp.jsonl"), ...server));
    child.stdin.write(`${PING}\n`);
    await once(child.stdout, "data");
    child.kill(signal);
    expect(await once(child, "exit")).toEqual(ending);
    expect(
      (await opened(join(folder, `${String(name)}.mcp.jsonl`))).events.filter(({ text }) => text === PING),
    ).toHaveLength(2);
  }
});

test("a file that cannot be written costs one line on stderr", async ({ folder }) => {
  const ran = await runCli(["record", "--out", folder, ...script(ECHO)], { input: `${PING}\n` });
  expect(ran).toEqual({
    code: 0,
    stdout: `${PING}\n`,
    stderr: expect.stringMatching(/^.*not recording.*not a regular file\n$/),
  });
});

test("the SDK's client works over stdio, and secrets stay out of the file unless asked for", async ({ folder }) => {
  for (const flags of [[], ["--keep-secrets"]]) {
    const file = join(folder, `${flags.length}.jsonl`);
    const args = recorder(file, ...flags, "--", ...publishedServer("everything"));
    const env = { API_KEY: "PLANTED-1", DATABASE: "postgres://me:PLANTED-2@db/x", COLOUR: "Sea-Green" };
    const client = await connected(
      new StdioClientTransport({ command: process.execPath, args, env, stderr: "ignore" }),
    );
    expect((await client.callTool({ name: "get-env" })).content[0].text).toContain("PLANTED-1");
    await client.close();
    await expectEcho(file);
    expect(readFileSync(file, "utf8").includes("PLANTED")).toBe(flags.length > 0);
    expect(readFileSync(file, "utf8")).toContain("Sea-Green");
  }
});

for (const [kind, Transport] of Object.entries({
  streamableHttp: StreamableHTTPClientTransport,
  sse: SSEClientTransport,
})) {
  test(`the SDK's client works through the proxy, and pages do not: ${kind}`, async ({ folder, started }) => {
    const file = join(folder, "a.jsonl");
    const { url } = await started(startProxy(file, (await started(startEverything(kind))).url));
    const requestInit = { headers: { Authorization: "Bearer PLANTED-3" } };
    await (await connected(new Transport(url, { requestInit }))).close();
    await expectEcho(file);
    expect(readFileSync(file, "utf8")).not.toContain("PLANTED");
    for (const headers of [{ host: "a.test" }, { origin: "https://a.test" }, { "sec-fetch-site": "cross-site" }])
      expect((await once(get(url, { headers }), "response"))[0].resume().statusCode).toBe(403);
  });
}

test("a WebSocket is recorded by the proxy, and by --record", async ({ folder, started }) => {
  const files = [join(folder, "a.jsonl"), join(folder, "b.jsonl")];
  const server = await started(startWebSocketServer({ subprotocol: "required" }));
  const { url } = await started(startProxy(files[0], server.url));
  expect((await runCli(["call", "echo", "--args", '{"message":"hi"}', "--record", files[1], url.href])).code).toBe(0);
  for (const file of files) await expectEcho(file);
});

test("a socket is served on stdio", async ({ folder, started }) => {
  const [file, socket] = [join(folder, "a.jsonl"), join(folder, "socket")];
  const server = createServer((peer) => peer.pipe(peer)).listen(socket);
  await started(once(server, "listening").then(() => ({ stop: () => server.close() })));
  expect(await runCli(["record", "--out", file, `unix:${socket}`], { input: PING })).toMatchObject({
    code: 0,
    stdout: PING,
  });
  expect((await opened(file)).events.filter(({ text }) => text === PING)).toHaveLength(2);
});

test("the page follows a recording from before it exists", async ({ page, folder, started }) => {
  const file = join(folder, "live.mcp.jsonl");
  const loupe = await started(startLoupe(["--follow", file]));
  expect((await fetch(new URL("bridge/follow", loupe.link))).status).toBe(401);
  await page.goto(loupe.link);
  await expect(page.getByText("live.mcp.jsonl").first()).toBeVisible();
  const child = spawn(process.execPath, recorder(file, ...script(ECHO)));
  for (const method of ["notifications/first", "notifications/second"]) {
    child.stdin.write(`{"jsonrpc":"2.0","method":"${method}"}\n`);
    await expect(page.getByText(method).first()).toBeVisible();
  }
  await once(child.stdin.end() && child, "exit");
  await page.goto((await started(startLoupe([file]))).link);
  await expect(page.getByText("notifications/second").first()).toBeVisible();
});
