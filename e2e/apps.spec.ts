import { appScript, startPublishedApp } from "./servers/apps";
import { startMock, text } from "./servers/mock";
import { expect, test } from "./support/app";
import { startLoupe } from "./support/bridge";
import { listen } from "./support/listen";

test("server-basic-react renders on a static host, and its messages are a channel of the log", async ({
  app,
  page,
  started,
}) => {
  await app.connect((await started(startPublishedApp("basic-react"))).url);
  await expect(page.getByRole("option").first()).toContainText("App");
  await app.run();
  const view = app.view();
  const time = view.locator("code").first();
  await expect(time).toContainText(/^\d{4}-/);
  const before = await time.textContent();
  await view.getByRole("button", { name: "Get Server Time" }).click();
  await expect(time).not.toHaveText(before);
  await view.getByRole("button", { name: "Send Message" }).click();
  await expect(app.result).toContainText("Message for the chat");
  await view.getByRole("button", { name: "Open Link" }).click();
  await app.button("Refuse").click();
  expect(page.context().pages()).toHaveLength(1);

  await app.field("Filter").fill("channel:app method:ui/initialize");
  await expect(app.rows("ui/initialize")).toContainText("ok");
  await app.field("Filter").fill("channel:mcp method:tools/call");
  await expect(app.rows("tools/call")).toHaveCount(2);
  await expect(app.result.locator("[data-finding]")).toHaveCount(0);
  await page.getByRole("button", { name: /^Strict policy/ }).click();
  await expect(app.result.locator("[data-finding]")).toHaveText([/blocked eval.*harmless/]);
  await app.section("Check");
  await expect(page.getByRole("tabpanel", { name: "check" })).toContainText(/passed/i);
  await expect(page.getByRole("tabpanel", { name: "check" })).not.toContainText("ui/");
});

test("server-budget-allocator renders through the bridge, in each size, width and theme", async ({
  app,
  page,
  started,
}) => {
  await page.goto((await started(startLoupe(["--", process.execPath, appScript("budget-allocator"), "--stdio"]))).link);
  await app.run();
  const view = app.view();
  const slider = view.getByRole("slider").first();
  const before = await slider.inputValue();
  await app.button("Enlarge").click();
  await slider.click({ position: { x: 3, y: 3 } });
  await expect(slider).not.toHaveValue(before);
  const moved = await slider.inputValue();
  await app.button("Phone").click();
  await expect.poll(() => slider.evaluate(() => innerWidth)).toBe(375);
  await app.button("Shrink").click();
  await expect(slider).toHaveValue(moved);

  await page.emulateMedia({ colorScheme: "dark" });
  await app.field("Filter").fill("channel:app host-context-changed dark");
  await expect(app.rows("host-context-changed")).toHaveCount(1);
});

test("a view renders in the embed, on another origin", async ({ app, page, started }) => {
  const server = await started(startPublishedApp("basic-react"));
  const html = `<script type="module" src="${app.url}embed.js"></script><mcp-loupe url="${server.url}" tool="get-time"></mcp-loupe>`;
  const policy = `default-src 'none'; script-src ${app.url}; frame-src ${app.url}; connect-src ${server.url}`;
  await page.goto(
    (
      await started(
        listen((_, res) =>
          res.writeHead(200, { "content-type": "text/html", "content-security-policy": policy }).end(html),
        ),
      )
    ).url,
  );
  await app.run();
  const time = app.view().locator("code").first();
  await expect(time).toContainText(/^\d{4}-/);
  const before = await time.textContent();
  await app.view().getByRole("button", { name: "Get Server Time" }).click();
  await expect(time).not.toHaveText(before);
});

/** Runs in the view. Every address in it is a server of this test. */
async function pry({ bridge, token, declared, undeclared }) {
  let id = 0;
  const ask = (method, params) =>
    new Promise((resolve) => {
      const own = ++id;
      addEventListener("message", ({ data }) => data.id === own && resolve(data));
      parent.postMessage({ jsonrpc: "2.0", id: own, method, params }, "*");
    });
  const call = async (name) => (await ask("tools/call", { name })).result.content[0].text;
  await ask("ui/initialize", {
    protocolVersion: "2026-01-26",
    appInfo: { name: "pry", version: "1" },
    appCapabilities: {},
  });
  const attempts = {
    page: () => top.document.title,
    address: () => top.location.href,
    storage: () => localStorage.length + sessionStorage.length || Promise.reject(),
    cookie: () => document.cookie || Promise.reject(),
    database: async () => (await indexedDB.databases()).length || Promise.reject(),
    ownHello: async () =>
      (await fetch(`${origin}/bridge/hello`, { headers: { authorization: `Bearer ${token}` } })).json(),
    ownPage: async () => (await fetch(`${origin}/index.html`)).ok || Promise.reject(),
    hello: async () =>
      (await fetch(`${bridge}/bridge/hello`, { headers: { authorization: `Bearer ${token}` } })).text(),
    pipe: () =>
      new Promise((onopen, onerror) =>
        Object.assign(
          new WebSocket(`${bridge.replace("http", "ws")}/bridge/pipe`, ["loupe-bridge-1", `token.${token}`]),
          { onopen, onerror },
        ),
      ),
    undeclared: async () => (await fetch(undeclared)).text(),
    declared: async () => (await fetch(declared)).text(),
    forModel: () => call("for_model"),
    unlisted: () => call("unlisted"),
    forApp: () => call("for_app"),
    script: async () =>
      (await ask("ui/open-link", { url: "javascript:1" })).result.isError ? Promise.reject() : "opened",
    link: async () => (await ask("ui/open-link", { url: declared })).result,
  };
  const got = [];
  for (const [name, attempt] of Object.entries(attempts))
    await Promise.resolve()
      .then(attempt)
      .then(
        () => got.push(name),
        () => {},
      );
  document.body.textContent = `Got: ${got.join()}.`;
  document.body.onclick = () => (location.href = undeclared);
}

test("a view gets nothing of the page, its storage or the bridge, and only what it declared", async ({
  app,
  page,
  started,
}) => {
  const loupe = await started(startLoupe());
  const bridge = new URL(loupe.link).origin;
  // Not even the token would help it.
  const token = loupe.link.split("token=")[1];
  const declared = await started(
    listen((_, res) => res.writeHead(200, { "access-control-allow-origin": "*" }).end("ok")),
  );
  const undeclared = await started(startMock());
  const tool = (name, ui) => ({ name, inputSchema: { type: "object" }, _meta: { ui } });
  const html = `<body><script>(${String(pry)})(${JSON.stringify({ bridge, token, declared: declared.url, undeclared: undeclared.url })})</script>`;
  const ui = {
    csp: { connectDomains: [bridge, bridge.replace("http", "ws"), `http://*.localhost:${loupe.port}`, declared.url] },
  };
  const server = await started(
    startMock({
      tools: [
        tool("show", { resourceUri: "ui://pry" }),
        tool("for_model", { visibility: ["model"] }),
        tool("for_app", { visibility: ["app"] }),
      ],
      results: {
        "tools/call": text("done"),
        "resources/read": {
          contents: [{ uri: "ui://pry", mimeType: "text/html;profile=mcp-app", text: html, _meta: { ui } }],
        },
      },
    }),
  );
  await page.context().addCookies(
    ["127.0.0.1", "localhost"].map((domain) => ({
      name: "a",
      value: "b",
      domain,
      path: "/",
      sameSite: "None",
      secure: true,
    })),
  );
  await page.goto(loupe.link);
  await app.connect(server.url);
  await app.run();
  const opened = page.context().waitForEvent("page");
  await app.button("Open").click();
  await expect(await opened).toHaveURL(`${declared.url}/`);
  await app.view().getByText("Got: declared,forApp,link.").click();
  await expect(app.finding("apps/csp-blocked")).toContainText([
    `${new URL(undeclared.url).origin} to _meta.ui.csp.connectDomains`,
    "frame-src",
  ]);
  await expect(app.finding("apps/no-storage")).toHaveCount(0);
  await expect(app.finding("apps/tool-not-visible")).toHaveCount(2);
  expect([undeclared.received, server.sent("tools/call").map(({ params }) => params.name)]).toEqual([
    [],
    ["show", "for_app"],
  ]);
});

test("the sandbox page runs nothing unless it is in a sandbox", async ({ app, page }) => {
  await app.open();
  const framesAfterMessage = (sandbox) =>
    page.evaluate(async (flags) => {
      const frame = Object.assign(
        document.createElement("iframe"),
        { src: "app-sandbox.html" },
        flags && { sandbox: flags },
      );
      await new Promise((resolve) => document.body.appendChild(frame).addEventListener("load", resolve));
      frame.contentWindow.postMessage({ html: "<p>", policy: "", allow: "" }, "*");
    }, sandbox);
  await framesAfterMessage("");
  await framesAfterMessage("allow-scripts");
  await expect.poll(() => page.evaluate(() => [frames[0].length, frames[1].length])).toEqual([0, 1]);
});
