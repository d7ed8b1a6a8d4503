import { startEverything } from "./servers/everything";
import { startMock } from "./servers/mock";
import { startModernServer } from "./servers/modern";
import { startWebSocketServer } from "./servers/websocket";
import { expect, test } from "./support/app";

const SERVERS = [
  ["server-everything over HTTP", () => startEverything("streamableHttp"), "2025-11-25 · Streamable HTTP"],
  ["server-everything over SSE", () => startEverything("sse"), "2025-11-25 · HTTP+SSE"],
  ["a server of 2026-07-28 alone", startModernServer, "2026-07-28 · Streamable HTTP"],
  ["a WebSocket that needs the subprotocol", () => startWebSocketServer({ subprotocol: "required" }), "WebSocket"],
  ["a WebSocket that selects none", () => startWebSocketServer({ subprotocol: "none" }), "WebSocket"],
];

for (const [name, start, summary] of SERVERS) {
  test(`detects, lists and calls ${String(name)}`, async ({ app, started }) => {
    const server = await started(start());
    await app.connect(server.url);
    await expect(app.status).toContainText(summary);
    await app.call("echo", { message: "héllo" });
    await expect(app.result).toContainText("Echo: héllo");
    await expect(app.rows("tools/call")).toContainText("ok");
  });
}

test("the demo works with nothing else running", async ({ app, page }) => {
  await app.open();
  await app.button("Try the demo").click();
  await expect(page.getByRole("option").first()).toHaveAccessibleName(/^get_forecast/);
  await app.run();
  await expect(app.result).toContainText("The sky tonight");
  await app.section("Resources");
  await app.pick("observatory://guide");
  await app.button("Read").click();
  await expect(app.result.getByRole("status")).toContainText("OK");
  await app.section("Server");
  await expect(page.getByRole("tabpanel", { name: "server" })).toContainText("demo-observatory");
  await expect(page.getByRole("tree", { name: "Capabilities" })).toContainText("listChanged");
});

test("addresses are taken as they were meant", async ({ app, started }) => {
  const { port } = await started(startMock());
  const socket = await started(startWebSocketServer({ subprotocol: "none" }));
  for (const address of [`localhost:${port}/mcp`, `  http://0.0.0.0:${port}/mcp `, `127.0.0.1:${socket.port}`]) {
    await app.open();
    await app.connect(address);
  }
  await expect(app.status).toContainText("WebSocket");
});
