import { once } from "node:events";
import { mkdtempSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { brotliCompressSync, createGzip, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { mockListener, reply, startMock, text } from "../../../e2e/servers/mock";
import { listen } from "../../../e2e/support/listen";
import { callTool, open, started } from "../../../e2e/support/session";
import { DEFAULT_CONFIG } from "../../core/client/settings/config";
import { nodeNetwork } from "./network";

const network = () => nodeNetwork(DEFAULT_CONFIG.tls);

describe("cookies", () => {
  test("a balancer's cookie comes back with every request of that connection, and with none of another", async () => {
    function intercept({ method, headers, res }) {
      if (method === "initialize") res.setHeader("set-cookie", "node=7; Path=/; HttpOnly; Secure; SameSite=None");
      return headers["mcp-session-id"] && headers.cookie !== "node=7" && res.writeHead(404).end();
    }
    const server = await started(startMock({ session: true, intercept }));
    for (const _ of ["first", "second"]) {
      expect((await callTool(await open(server.url, {}, network()), "x")).result).toEqual(text("done"));
      expect(server.sent("initialize").at(-1).headers.cookie).toBeUndefined();
    }
  });

  test("path, expiry, domain and the user's own cookie are respected", async () => {
    const set = ["a=1", "b=2; Path=/other", "c=3; Max-Age=0", "d=4; Domain=example.com", "own=server"];
    const server = await started(listen((req, res) => res.setHeader("set-cookie", set).end(req.headers.cookie)));
    const { fetch } = network();
    const cookiesAt = async (url, init = {}) => (await fetch(url, init)).text();
    await cookiesAt(server.url);
    expect(await cookiesAt(server.url, { headers: { Cookie: "own=user" } })).toBe("own=user; a=1");
    expect(await cookiesAt(`${server.url}/other/x`)).toBe("b=2; a=1; own=server");
    expect(await cookiesAt(server.url, { credentials: "omit" })).toBe("");
    expect(await cookiesAt(server.url.replace("127.0.0.1", "localhost"))).toBe("");
  });
});

describe("Content-Encoding", () => {
  test.each([
    ["gzip", gzipSync],
    ["GZIP", gzipSync],
    ["br", brotliCompressSync],
    ["deflate", deflateSync],
    ["deflate", deflateRawSync],
    ["gzip, br", (body) => brotliCompressSync(gzipSync(body))],
    ["identity", (body) => body],
  ])("%s is undone, and may come with an empty body (%#)", async (encoding, compress) => {
    const server = await started(
      listen((req, res) =>
        res.setHeader("content-encoding", encoding).end(req.url === "/empty" ? "" : compress("héllo")),
      ),
    );
    const { fetch } = network();
    expect(await (await fetch(server.url, {})).text()).toBe("héllo");
    expect(await (await fetch(`${server.url}/empty`, {})).text()).toBe("");
  });

  test("a compressed stream is read as it comes", async () => {
    function answerAndStay({ res, id }) {
      const gzip = createGzip();
      gzip.pipe(res.writeHead(200, { "content-type": "text/event-stream", "content-encoding": "gzip" }));
      gzip.write(`data: ${reply(id, text("early"))}\n\n`);
      gzip.flush();
    }
    const server = await started(startMock({ results: { "tools/call": answerAndStay } }));
    expect((await callTool(await open(server.url, {}, network()), "x")).result).toEqual(text("early"));
  });
});

test("headers of 100 kB are taken", async () => {
  const server = await started(listen((_, res) => res.setHeader("x-policy", "x".repeat(100_000)).end()));
  expect((await network().fetch(server.url, {})).headers.get("x-policy")).toHaveLength(100_000);
});

test("a header that comes twice is shown twice, and a body's length is sent in bytes", async () => {
  const server = await started(
    listen((req, res) => res.setHeader("content-type", ["a/b", "c/d"]).end(req.headers["content-length"])),
  );
  const response = await network().fetch(server.url, { method: "DELETE", body: "é" });
  expect([response.headers.get("content-type"), await response.text()]).toEqual(["a/b, c/d", "2"]);
});

test("a connection is used again, and a user in the URL is not sent", async () => {
  const server = await started(listen((req, res) => res.end(`${req.socket.remotePort} ${req.headers.authorization}`)));
  const { fetch } = network();
  const ask = async () => (await fetch(server.url.replace("//", "//a:b@"), {})).text();
  const first = await ask();
  expect(first).toMatch(/^\d+ undefined$/);
  await expect.poll(ask).toBe(first);
});

test("a switch of protocols that nobody asked for fails, and a body that is cut says who cut it", async () => {
  const server = await started(
    listen((req, res) => {
      if (req.url === "/cut") res.write("a", () => res.socket.end());
      else res.writeHead(101, { connection: "upgrade", upgrade: "a" }).flushHeaders();
    }),
  );
  await expect(network().fetch(server.url, {})).rejects.toThrow("hung up");
  await expect((await network().fetch(`${server.url}/cut`, {})).text()).rejects.toThrow("the other side closed");
});

test("a name under .localhost is this machine", async () => {
  const server = await started(startMock());
  await open(`http://mcp.app.localhost:${server.port}/mcp`, {}, network());
  expect(server.sent("initialize")[0].headers.host).toBe(`mcp.app.localhost:${server.port}`);
});

test.each([
  ["", { transport: "http" }, "/"],
  ["#/mcp/one?a=1", {}, "/mcp/one?a=1"],
])("HTTP is spoken over a socket file: unix:///x.sock%s", async (fragment, config, path) => {
  const { listener, sent } = mockListener();
  const socket = join(mkdtempSync(join(tmpdir(), "loupe-")), "x.sock");
  const server = createServer((req, res) => void listener(req, res)).listen(socket);
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const session = await open(`unix://${socket}${fragment}`, { ...config, headers: [["X-Own", "1"]] }, network());
  expect((await callTool(session, "x")).result).toEqual(text("done"));
  expect(sent("tools/call")[0]).toMatchObject({ path, headers: { "x-own": "1" } });
});
