import { startMock } from "./servers/mock";
import { expect, test } from "./support/app";

const ENGINE = "**/engine-*.js";
const tools = [{ name: "one", inputSchema: { type: "object" } }];

/** Keeps the engine from arriving until the returned function is called. */
async function holdEngine(page) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route(ENGINE, (route) => released.then(() => route.continue()));
  return release;
}

test("Connect may be pressed, stopped and pressed again before the engine has come", async ({ app, page, started }) => {
  const server = await started(startMock({ tools }));
  const release = await holdEngine(page);
  await app.tryConnect(server.url);
  await app.button("Stop").click();
  await app.button("Connect").click();
  await expect(app.status).toContainText("Connecting");
  release();
  await expect(page.getByRole("option", { name: "one" })).toBeVisible();
  await expect(app.rows("tools/list")).toHaveCount(1);
  await expect(app.rows("closed")).toHaveCount(0);
});

test("a connection that is stopped before the engine has come sends nothing", async ({ app, page, started }) => {
  const server = await started(startMock({ tools }));
  const release = await holdEngine(page);
  await app.tryConnect(server.url);
  await app.button("Stop").click();
  release();
  await app.button("Settings").click();
  await expect(page.getByRole("dialog").getByRole("tab", { name: "OAuth" })).toBeVisible();
  expect(server.received).toEqual([]);
});

test("an engine that does not load says so, and the address is kept", async ({ app, page, started }) => {
  const server = await started(startMock({ tools }));
  await page.route(ENGINE, (route) => route.abort());
  await app.tryConnect(server.url);
  await expect(app.finding("loupe/load-failed")).toBeVisible();
  await expect(app.status).toContainText("Failed");
  await page.unroute(ENGINE);
  await page.reload();
  await expect(app.field("Server URL")).toHaveValue(server.url);
  await app.button("Connect").click();
  await expect(page.getByRole("option", { name: "one" })).toBeVisible();
});
