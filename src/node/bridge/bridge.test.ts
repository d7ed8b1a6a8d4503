import { once } from "node:events";
import { get } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { startBridge } from "./bridge";

async function start() {
  const bridge = await startBridge({
    pageDir: "public",
    allowOrigins: ["https://docs.example/loupe/"],
    launch: { offer: [] },
  });
  onTestFinished(() => bridge.close());
  const { origin, hash } = new URL(bridge.link);
  const token = hash.replace("#token=", "");
  const request = async (path, headers = {}) => (await once(get(origin, { path, headers }), "response"))[0].resume();
  function upgrade(given, headers = {}) {
    const socket = new WebSocket(`${origin}/bridge/pipe`, ["loupe-bridge-1", `token.${given}`], { headers });
    return once(socket, "open").then(
      () => "open",
      (error) => error.message.slice(-3),
    );
  }
  return { origin, token, request, upgrade };
}

test("the pipe opens only with the token, our Origin and our Host", async () => {
  const { origin, token, upgrade } = await start();
  expect(await upgrade("wrong", { origin })).toBe("401");
  expect(await upgrade("a".repeat(token.length))).toBe("401");
  for (const foreign of ["https://evil.example", "null", "http://127.0.0.1:1"])
    expect(await upgrade(token, { origin: foreign })).toBe("403");
  expect(await upgrade(token, { origin, host: "evil.example" })).toBe("403");
  expect(await upgrade(token, { origin })).toBe("open");
  expect(await upgrade(token, { origin: "https://docs.example" })).toBe("open");
});

test("it is on loopback, and every route of the bridge is guarded alike", async () => {
  const { origin, token, request } = await start();
  const authorization = `Bearer ${token}`;
  expect(new URL(origin).hostname).toBe("127.0.0.1");
  expect(token).not.toBe((await start()).token);
  for (const path of ["/bridge/hello", "/bridge/pipe", "/bridge/other", `/bridge/hello?token=${token}`]) {
    expect((await request(path)).statusCode).toBe(401);
  }
  const foreign = await request("/bridge/hello", { authorization, origin: "https://evil.example" });
  expect([foreign.statusCode, foreign.headers["access-control-allow-origin"]]).toEqual([403, undefined]);
  expect((await request("/bridge/hello", { authorization, host: "evil.example" })).statusCode).toBe(403);
  expect((await request("/bridge/hello", { authorization })).statusCode).toBe(200);
});

test("files come with a strict policy, and only from the page's folder", async () => {
  const { request } = await start();
  expect((await request("/icon.svg")).headers["content-security-policy"]).toMatch(
    /script-src 'self';.*frame-ancestors 'none'/,
  );
  for (const path of ["/../package.json", "/%2e%2e/package.json", "/..\\package.json"])
    expect((await request(path)).statusCode).toBe(404);
});

test("a sandbox's name gets the sandbox alone, even with the token, and its origin cannot use the bridge", async () => {
  const { origin, token, request, upgrade } = await start();
  const { port } = new URL(origin);
  const host = `loupe-app-1.localhost:${port}`;
  const policyAt = async (headers) => (await request("/app-sandbox.html", headers)).headers["content-security-policy"];
  expect(await policyAt({ host })).toBe(`frame-ancestors ${origin} http://localhost:${port}`);
  expect(await policyAt({})).toMatch(/^sandbox allow-scripts allow-forms;/);
  for (const path of ["/embed.html", "/bridge/hello"])
    expect((await request(path, { host, authorization: `Bearer ${token}` })).statusCode).toBe(404);
  expect([await upgrade(token, { host }), await upgrade(token, { origin: `http://${host}` })]).toEqual(["404", "403"]);
});
