import { once } from "node:events";
import { appendFileSync, truncateSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { WebSocket } from "ws";
import { PIPE_PATH, SUBPROTOCOL, TOKEN_PROTOCOL } from "../src/core/features/bridge/protocol";
import { DEFAULT_CONFIG } from "../src/core/client/settings/config";
import { json, startMock } from "./servers/mock";
import { startWorkload } from "./servers/spawn";
import { startUnruly } from "./servers/unruly-http";
import { SCRIPT } from "./servers/unruly.mjs";
import { expect, test } from "./support/app";
import { startLoupe } from "./support/bridge";
import { runCli } from "./support/cli";

const STDIO = ["--", process.execPath, SCRIPT];
const withHeap = (megabytes) => ({ env: { NODE_OPTIONS: `--max-old-space-size=${megabytes}` } });

/** Runs the command with little memory, and expects a refusal rather than a crash. */
async function expectRefusal(args, said, megabytes = 256) {
  const { code, stdout, stderr } = await runCli(args, withHeap(megabytes));
  expect((stdout + stderr).slice(-2000), args.join(" ")).toContain(said);
  expect([1, 2, 3]).toContain(code);
  return code;
}

test("a frame over 64 MB is refused on each transport", async ({ started }) => {
  const { urls } = await started(startUnruly());
  for (const target of [[urls.HTTP], [urls.SSE], [urls.WebSocket], STDIO])
    await expectRefusal(["call", "huge", ...target], "limit/frame");
});

test("deep nesting, a huge batch and endless pages are refused", async ({ started }) => {
  const batch = ({ res }) => json(res, `[${"1,".repeat(2e6)}1]`);
  const deep = `{"content":${"[".repeat(1e6)}${"]".repeat(1e6)}}`;
  const { url } = await started(startMock({ results: { deep, batch } }));
  await expectRefusal(["call", "deep", url], "512 levels");
  await expectRefusal(["call", "batch", url], "1000 messages in a batch");
  await expectRefusal(["list", "prompts", ...STDIO, "--pages"], "10,000 pages");
});

test("endless small messages and endless stderr end the connection", async () => {
  await expectRefusal(["call", "flood", "--json", ...STDIO], "limit/events", 512);
  await expectRefusal(["call", "chatter", "--json", ...STDIO], "limit/events", 512);
});

test("in the page an endless stream ends the connection, and what came stays in the log", async ({ app, started }) => {
  await app.connect(`${(await started(startWorkload())).url}/small`);
  await app.call("flood", { count: "100000000" });
  await expect(app.finding("limit/events").first()).toBeVisible({ timeout: 80_000 });
  await expect(app.log).toContainText(/1,(099|1\d\d),\d{3} rows/);
  await expect(app.button("Connect")).toBeVisible();

  await app.button("Fold rows under their call").click();
  await app.button("Fold the log away").click();
  await app.button("Table").click();
  await expect(app.rows("notifications/message").first()).toBeVisible();
});

const HEADER = '{"format":"mcp-trace","version":1}\n';

/** Writes a small gzip file that holds `first`, and then `line` over and over, up to this size. */
function writeBomb(folder, first, line, megabytes = 1010, encoding: BufferEncoding = "utf8") {
  const [file, unit] = [join(folder, "bomb.jsonl"), Buffer.from(line, encoding)];
  const member = gzipSync(Buffer.alloc(Math.floor(10e6 / unit.length) * unit.length, unit));
  writeFileSync(file, Buffer.concat([gzipSync(Buffer.from(first, encoding)), ...Array(megabytes / 10).fill(member)]));
  return file;
}

test("a trace that is too large, or a gzip bomb, is refused", async ({ folder }) => {
  const file = join(folder, "trace.jsonl");
  writeFileSync(file, HEADER);
  truncateSync(file, 1.1e9);
  expect(await expectRefusal(["check", file], "larger than 1.0 GB")).toBe(2);
  for (const [first, line, said] of [
    [HEADER, `${" ".repeat(9999)}\n`, "larger than 1.0 GB"],
    [HEADER, "x\n", "cannot be read"],
    [HEADER, "x", "does not fit in the memory"],
    ["", '{"jsonrpc":"2.0","method":"a"}\n', "does not fit in the memory"],
  ])
    await expectRefusal(["check", writeBomb(folder, first, line)], said);
});

test("the size limits hold in UTF-16 and UTF-32, and a file just within them opens", async ({ folder }) => {
  const blank = `${" ".repeat(9999)}\n`;
  await expectRefusal(["check", writeBomb(folder, HEADER, blank, 1010, "utf16le")], "larger than 1.0 GB");
  const utf32 = (megabytes) =>
    writeBomb(folder, ...[HEADER, blank].map((text) => text.replace(/./gs, "$&\0\0\0")), megabytes);
  await expectRefusal(["check", utf32(70)], "64.0 MB, the most that Loupe opens in UTF-32");
  expect(await runCli(["check", utf32(60)], withHeap(256))).toMatchObject({
    stdout: expect.stringContaining("Nothing could be judged"),
    stderr: "",
  });
});

test("a trace of more than 2,000,000 events is refused", async ({ folder }) => {
  const file = join(folder, "trace.jsonl");
  writeFileSync(file, HEADER);
  // The cheapest event, since it makes no row.
  const line = (seq) => `{"seq":${seq},"t":0,"type":"http-end","http":0}\n`;
  for (let first = 0; first <= 2e6; first += 10_000)
    appendFileSync(file, Array.from({ length: 10_000 }, (_, index) => line(first + index)).join(""));
  await expectRefusal(["check", file], "more than 2,000,000 events", 512);
});

test("a HAR whose one response unfolds into more than fits is refused", async ({ folder }) => {
  const file = join(folder, "stream.har");
  const entry = (events) => ({
    startedDateTime: "2026-12-01T09:30:00.000Z",
    request: { method: "GET", url: "http://localhost/mcp", headers: [{ name: "Mcp-Session-Id", value: "a" }] },
    response: { status: 200, content: { mimeType: "text/event-stream", text: "data:1\n\n".repeat(events) } },
  });
  // The first outgrows the memory as its rows are made, the second already as its body is split.
  for (const events of [500_000, 4_000_000]) {
    writeFileSync(file, JSON.stringify({ log: { entries: [entry(events)] } }));
    await expectRefusal(["check", file], "limit/trace-file");
  }
});

test("the bridge ends a connection whose page has stopped reading", async ({ started }) => {
  const frame = `{"jsonrpc":"2.0","method":"${"a".repeat(1e6)}"}\n`;
  const server = createServer((peer) => {
    const flood = (error?) => error || peer.write(frame, flood);
    flood();
    peer.on("error", () => {}).on("close", () => page.resume());
  }).listen(0, "127.0.0.1");
  await started(once(server, "listening").then(() => ({ stop: () => server.close() })));
  const { link, port } = await started(startLoupe([], withHeap(128)));
  const page = new WebSocket(`ws://127.0.0.1:${port}/${PIPE_PATH}`, [SUBPROTOCOL, TOKEN_PROTOCOL + link.split("=")[1]]);
  await once(page, "open");
  page.pause();
  const endpoint = { kind: "tcp", host: "127.0.0.1", port: server.address().port, framing: "line" };
  page.send(JSON.stringify({ id: 1, op: "open", endpoint, tls: DEFAULT_CONFIG.tls }));
  const told = [];
  page.on("message", (data, isBinary) => isBinary || told.push(JSON.parse(data)));
  await expect
    .poll(() => told.at(-1), { timeout: 30_000 })
    .toMatchObject({ op: "end", finding: { id: "limit/backlog" } });
  page.close();
});
