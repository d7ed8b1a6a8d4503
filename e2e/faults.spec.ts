import { startMock } from "./servers/mock";
import { startUnruly } from "./servers/unruly-http";
import { SCRIPT } from "./servers/unruly.mjs";
import { expect, test } from "./support/app";
import { startLoupe } from "./support/bridge";

async function connectByStdio({ app, page, started }) {
  await page.goto((await started(startLoupe(["--", process.execPath, SCRIPT]))).link);
  await expect(app.status).toContainText("Connected");
}

async function expectFailureMidCall(app, kill, cause) {
  await app.call("hang");
  await expect(app.rows("notifications/message")).toHaveCount(1);
  await kill();
  await expect(app.result.locator("[data-finding]").first()).toContainText(cause);
}

async function expectRecovery(app) {
  await expect(app.status).toContainText("Connected");
  await app.call("echo");
  await expect(app.result).toContainText(/process \d+/);
  await app.field("Filter").fill("method:tools/call");
  await expect(app.rows("hang")).toHaveCount(1);
}

for (const transport of ["HTTP", "SSE", "WebSocket"]) {
  test(`a server that dies mid-call fails the call, and is found again: ${transport}`, async ({ app, started }) => {
    const server = await startUnruly();
    await app.connect(server.urls[transport]);
    await expectFailureMidCall(app, () => server.stop(), /connect\/(broken|closed)/);
    await started(startUnruly(server.port));
    await expectRecovery(app);
  });
}

test("a process that is killed mid-call fails the call, and starts again on a click", async ({
  app,
  page,
  started,
}) => {
  await connectByStdio({ app, page, started });
  await app.call("echo");
  const pid = Number(/\d+/.exec(await app.result.getByText(/process \d+/).innerText())[0]);
  await expectFailureMidCall(app, () => process.kill(pid, "SIGKILL"), "SIGKILL");
  await app.button("Connect").click();
  await expectRecovery(app);
});

for (const route of ["a WebSocket", "the bridge"]) {
  test(`a flood through ${route} lets input through`, async ({ app, page, started }) => {
    if (route === "the bridge") await connectByStdio({ app, page, started });
    else await app.connect((await started(startUnruly())).urls.WebSocket);
    await app.call("flood");
    await expect(app.rows("notifications/message").first()).toBeVisible();
    // The button goes once the limit ends the flood, so this click shows that input came through before that.
    await app.button("Disconnect").click();
    await expect(app.button("Connect")).toBeVisible();
    await expect(app.finding("limit/events")).toHaveCount(0);
  });
}

test("a pane whose code does not load fails alone, and can be shown again", async ({ app, page, started }) => {
  await app.connect((await started(startMock())).url);
  await page.route("**/console-*.js", (route) => route.abort(), { times: 1 });
  await app.section("Console");
  await expect(app.finding("loupe/load-failed")).toBeVisible();
  await expect(app.rows("initialize").first()).toBeVisible();
  await app.button("Show this pane again").click();
  await expect(page.getByRole("tabpanel", { name: "console" }).getByRole("button", { name: "Send" })).toBeVisible();
});

test("a result whose checks do not load says so", async ({ app, page, started }) => {
  await page.route("**/types-*.js", (route) => route.abort());
  await app.connect((await started(startUnruly())).urls.HTTP);
  await app.call("echo");
  await expect(app.finding("loupe/unchecked", app.result)).toBeVisible();
});

test("damaged records cost only what is damaged", async ({ app, page, started }) => {
  const { url, sent } = await started(startMock({ tools: [{ name: "one", inputSchema: { type: "object" } }] }));
  const config = { address: url, headers: [null, ["x-kept", "1"]], env: 1, auth: null, tls: [], roots: {}, meta: 2 };
  const damaged = {
    window: { open: ["a", "b"], activeId: "a", theme: {} },
    "server/a": { id: "a", name: { a: 1 }, alias: { a: 1 }, config, rememberSecrets: true },
    "server/b": 7,
    "oauth/a": { serverUrl: url, saved: { clients: 1 } },
    "snapshot/a": { address: url, time: {}, surface: 1 },
    [`calls/${encodeURIComponent(url)}/tools/one`]: [null, { name: {} }],
  };
  await app.open();
  await page.evaluate((all) => {
    for (const [key, data] of all) localStorage.setItem(`mcp-loupe/${key}`, JSON.stringify({ version: 1, data }));
  }, Object.entries(damaged));
  await page.reload();
  await app.button("Connect").click();
  await app.call("one");
  await expect(app.result).toContainText("done");
  expect(sent("tools/call")[0].headers["x-kept"]).toBe("1");
  await expect(app.finding("loupe/unexpected")).toHaveCount(0);
});
