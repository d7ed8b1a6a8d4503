import { readFileSync } from "node:fs";
import { startViewServer } from "./servers/apps";
import { startModel } from "./servers/model";
import { expect, test } from "./support/app";
import { startLoupe } from "./support/bridge";
import { openChat } from "./support/chat-page";
import { listen } from "./support/listen";

/** Runs code in the view, once that has connected. */
const inView = (app, code, argument?) => app.view().getByText("Ready").evaluate(code, argument);

async function show(app, server) {
  await app.connect(server.url);
  await app.call("show");
}

function savesOnTeardown(app) {
  app.onteardown = async () => {
    await app.setViewState({ closed: (app.getHostContext().viewState?.closed ?? 0) + 1 });
    await app.callServerTool({ name: "save" }).catch(() => {});
    return {};
  };
}
const saves = (server) => server.sent("tools/call").filter(({ params }) => params.name === "save").length;

test("a view is torn down however it goes, and gets its call's state back", async ({ app, page, started }) => {
  const server = await started(startViewServer({ setUp: savesOnTeardown }));
  const other = await started(startViewServer());
  const state = () => inView(app, () => window.app.getHostContext().viewState);
  const goes = async (leave) => {
    const before = saves(server);
    await leave();
    await expect.poll(() => saves(server)).toBe(before + 1);
  };
  await show(app, server);
  expect(await state()).toBe(null);
  await goes(() => app.button("Reload the view").click());
  expect(await state()).toEqual({ closed: 1 });
  await goes(() => app.pick("save"));
  await app.pick("show");
  expect(await state()).toEqual({ closed: 2 });
  await goes(() => inView(app, () => void window.app.requestTeardown()));
  await expect(app.result).toContainText("The view is closed");
  await expect(page.locator("iframe")).toHaveCount(0);
  await app.button("Reload the view").click();
  expect(await state()).toEqual({ closed: 3 });
  await goes(() => app.run());
  expect(await state()).toBe(null);

  // This one never answers, and keeps calling while another server takes the tab.
  await inView(app, () => {
    window.app.onteardown = () =>
      new Promise(() => setInterval(() => window.app.callServerTool({ name: "save" }).catch(() => {}), 100));
  });
  await app.address.fill(other.url);
  await app.address.press("Enter");
  await expect(page.locator("iframe")).toHaveCount(0);
  await expect(app.log).toContainText("did not answer ui/resource-teardown");
  expect([other.sent("tools/list").length > 0, saves(other)]).toEqual([true, 0]);
});

test("a view gets declared display modes, the theme's variables, downloads with consent, and calls of its tools", async ({
  app,
  page,
  started,
}) => {
  const capabilities = { availableDisplayModes: ["inline", "pip"], tools: { listChanged: true } };
  await show(app, await started(startViewServer({ capabilities, ui: { prefersBorder: false } })));
  const request = (mode) =>
    inView(app, async (_, asked) => (await window.app.requestDisplayMode(asked)).mode, { mode });
  const context = () => inView(app, () => window.app.getHostContext());
  expect([await request("fullscreen"), await request("pip"), await request("fullscreen")]).toEqual([
    "inline",
    "pip",
    "pip",
  ]);
  await expect.poll(async () => (await context()).displayMode).toBe("pip");
  await app.button("Put back").click();
  await expect(app.finding("apps/display-mode")).toContainText("fullscreen");
  await expect(app.button("Full screen")).toHaveCount(0);
  await expect(page.locator("div:has(> div > iframe)")).toHaveCSS("border-top-width", "0px");

  const background = async () => (await context()).styles.variables["--color-background-primary"];
  expect(await background()).toBe("rgb(255, 255, 255)");
  await page.emulateMedia({ colorScheme: "dark" });
  await expect.poll(background).toBe("rgb(22, 24, 29)");

  const saved = [];
  page.on("download", (file) => saved.push(file));
  const offer = () =>
    inView(app, () =>
      window.app.downloadFile({
        contents: [
          { type: "resource", resource: { uri: "file:///..%2Fnotes.txt", blob: btoa("embedded") } },
          { type: "resource_link", uri: "files://reports/q4.csv", name: "Q4" },
        ],
      }),
    );
  expect((await Promise.all([offer(), app.button("Refuse").click()]))[0]).toEqual({ isError: true });
  const agreed = offer();
  await expect(app.result.getByRole("alert")).toContainText("notes.txt (8 B)");
  await app.button("Download", app.result.getByRole("alert")).click();
  expect(await agreed).toEqual({});
  await expect.poll(() => saved.length).toBe(2);
  const files = saved.map(async (file) => `${file.suggestedFilename()}: ${readFileSync(await file.path(), "utf8")}`);
  expect((await Promise.all(files)).toSorted()).toEqual(["notes.txt: embedded", "q4.csv: from the server"]);

  await inView(app, () => {
    window.app.registerTool("late", {}, () => ({ content: [{ type: "text", text: "Said by the view" }] }));
  });
  await page.getByText("The view's own tools (1)").click();
  await app.button("Call in the view").click();
  await expect(app.result).toContainText("Said by the view");
});

test("a chat gives a view partial input only with the user's leave", async ({ app, started }) => {
  const server = await started(
    startViewServer({
      setUp: (view, say) => {
        view.ontoolinputpartial = (input) => say(`partial ${JSON.stringify(input.arguments)}`);
        view.ontoolinput = (input) => say(`whole ${JSON.stringify(input.arguments)}`);
        view.ontoolresult = () => say("result");
        view.ontoolcancelled = () => say("cancelled");
      },
    }),
  );
  const script = [
    { calls: [{ name: "show", arguments: { city: "Oslo" } }] },
    "Done.",
    { calls: [{ name: "show", arguments: '{"days":[1,2],"city":"Ber' }], end: "stall" },
  ];
  const chat = await openChat(app, server.url, (await started(startModel({ script }))).url);
  const said = app.view(chat.card("show")).getByText(/^(partial|whole|result|cancelled)/);
  await chat.say("Go");
  await expect(app.button("Approve")).toBeVisible();
  expect(server.sent("resources/read")).toEqual([]);
  await app.page.getByRole("button", { name: /^Give the arguments to the view/ }).click();
  await expect(said).toHaveText(['partial {"city":"Oslo"}']);
  await app.button("Approve").click();
  await expect(said).toHaveText(['partial {"city":"Oslo"}', 'whole {"city":"Oslo"}', "result"]);

  await app.field("Run tools marked read-only unasked").check();
  await chat.say("Again");
  await expect(said.last()).toHaveText('partial {"days":[1,2],"city":"Ber"}');
  await app.button("Stop").click();
  await expect(said.last()).toHaveText("cancelled");
});

/** Gives what was stored before, or the error's name. */
const swap = (app, value) =>
  inView(
    app,
    (_, next) => {
      try {
        const before = [localStorage.getItem("note"), document.cookie].filter(Boolean).join();
        localStorage.setItem("note", next);
        document.cookie = `wide=${next}; Domain=localhost; SameSite=None; Secure; Partitioned`;
        return before;
      } catch (error) {
        return error.name;
      }
    },
    value,
  );

test("with the command, each server's views have storage of their own", async ({ app, page, started }) => {
  const loupe = await started(startLoupe());
  const first = await started(startViewServer());
  const second = await started(
    startViewServer({ ui: { csp: { frameDomains: [`http://*.localhost:${loupe.port}`] } } }),
  );
  await page.goto(loupe.link);
  await show(app, first);
  expect(await swap(app, "first")).toBe("");
  const firstSandbox = await page.locator("iframe").getAttribute("src");
  await app.run();
  await expect(page.locator("iframe")).toHaveCount(1);
  expect(await swap(app, "first")).toBe("first");

  await app.address.fill(second.url);
  await app.address.press("Enter");
  await expect.poll(() => second.sent("tools/list")).not.toEqual([]);
  await app.call("show");
  expect(await swap(app, "second")).toBe("");
  const refused = page.waitForEvent("console", (message) => message.text().includes("frame-ancestors"));
  await inView(
    app,
    (_, src) => document.body.append(Object.assign(document.createElement("iframe"), { src })),
    firstSandbox,
  );
  await refused;
});

test("a page's owner can name a second origin, and without one a finding says whose limit it is", async ({
  app,
  page,
  started,
}) => {
  const server = await started(startViewServer({ setUp: savesOnTeardown }));
  let tags: Record<string, string> = {};
  let pages = "";
  const site = await started(
    listen((req, res) => {
      const head = Object.entries(tags).map(([name, value]) => `<meta name="mcp-loupe-${name}" content="${value}">`);
      const body = `<div id="card"></div><script type="module">import { mount } from "${app.url}embed.js";
        window.handle = mount(card, { url: "${server.url}", tool: "show" })</script>`;
      const sandbox = readFileSync("dist/app-sandbox.html", "utf8").replace('content=""', `content="${pages}"`);
      res
        .writeHead(200, { "content-type": "text/html" })
        .end(req.url === "/sandbox.html" ? sandbox : head.join("") + body);
    }),
  );
  async function storesWith(named, query = "") {
    tags = named;
    await page.goto(site.url + query);
    await app.run();
    return (await swap(app, "note")) !== "SecurityError";
  }
  const one = `http://localhost:${site.port}/sandbox.html`;
  const each = `http://*.views.localhost:${site.port}/sandbox.html`;
  const why = app.finding("apps/sandbox-address");

  expect(await storesWith({ sandbox: each })).toBe(false);
  await expect(why).toContainText("did not answer");
  await expect(app.finding("apps/no-storage")).toContainText("The limit is Loupe's, not the server's");
  pages = site.url;
  expect(await storesWith({ sandbox: `${app.url}app-sandbox.html`, url: server.url })).toBe(false);
  await expect(why).toContainText("another host");
  expect(await storesWith({ sandbox: one }, `/?url=${server.url}`)).toBe(false);
  await expect(why).toContainText("has one origin");
  expect(await storesWith({ sandbox: one, url: server.url })).toBe(true);
  expect(await storesWith({ sandbox: each })).toBe(true);

  await inView(app, () => void (window.app.onteardown = async () => (localStorage.setItem("note", "torn down"), {})));
  await page.evaluate(() => window.handle.destroy());
  await expect(page.locator("iframe")).toHaveCount(0);
  await page.reload();
  await app.run();
  expect(await swap(app, "")).toContain("torn down");
});
