import { readFileSync } from "node:fs";
import { cases, serve } from "./servers/cors.mjs";
import { startEverything } from "./servers/everything";
import { startMock, text } from "./servers/mock";
import { startModernServer } from "./servers/modern";
import { startOAuth } from "./servers/oauth";
import { expect, test } from "./support/app";
import { audit } from "./support/audit";
import { listen } from "./support/listen";
import { weigh } from "./support/weight";

const HOSTILE_CSS = `html { font-size: 48px }
* { color: rgb(255, 0, 0) !important; font: 40px/3 serif !important; letter-spacing: 9px !important; text-transform: uppercase !important; --spacing: 30px; --color-ink: lime }
button, input, h2 { display: none !important }
#tall { height: 3000px }`;

/** A docs page on an origin of its own, with hostile styles and a strict policy. Gives what that policy blocked. */
async function openHost({ app, page, started }, body, files = {}) {
  const loupe = new URL(app.url).origin;
  const policy = `default-src 'none'; script-src 'self' ${loupe}; style-src 'self'; connect-src http://127.0.0.1:*; img-src data: blob:; frame-src ${loupe}`;
  const all = {
    "/": [
      "text/html",
      `<!doctype html><link rel="stylesheet" href="/docs.css"><script type="module" src="${app.url}embed.js"></script><p>Docs</p>${body}`,
    ],
    "/docs.css": ["text/css", HOSTILE_CSS],
    ...files,
  };
  const host = await started(
    listen((req, res) => {
      const [type, content] = all[req.url.split("?")[0]] ?? ["text/plain", ""];
      res.writeHead(200, { "content-type": type, "content-security-policy": policy }).end(content);
    }),
  );
  const blocked = [];
  page.on("console", (message) => /Content Security Policy/i.test(message.text()) && blocked.push(message.text()));
  await page.addInitScript(() => {
    window.told = [];
    for (const name of ["loupe-connect", "loupe-result", "loupe-error"])
      addEventListener(name, ({ detail }) => window.told.push([name, detail]));
  });
  await page.goto(host.url);
  return blocked;
}

const told = (page) => page.evaluate(() => window.told);
const greet = [
  {
    name: "greet",
    description: "Greets a `name`.",
    inputSchema: { type: "object", properties: { name: { type: "string" } } },
  },
];
const startGreeter = (options = {}) =>
  startMock({
    tools: greet,
    session: true,
    results: { greet: ({ params }) => text(`Hello ${params.arguments.name}`) },
    ...options,
  });

test("a card is a good guest on a hostile page, 320 px wide, and within its budget", async ({ app, page, started }) => {
  const server = await started(startGreeter());
  const loaded = weigh(app);
  await page.setViewportSize({ width: 320, height: 700 });
  const blocked = await openHost(
    { app, page, started },
    `<div id="tall"></div><mcp-loupe url="${server.url}" tool="greet" args='{"name":"owl"}'></mcp-loupe>`,
  );
  await page.waitForLoadState("networkidle");
  const footprint = () =>
    page.evaluate(() => [
      document.head.innerHTML,
      document.body.children.length,
      document.adoptedStyleSheets.length,
      localStorage.length,
      sessionStorage.length,
      location.href,
    ]);
  const before = await footprint();
  expect(await loaded()).toBeLessThanOrEqual(5000);
  expect(server.received).toEqual([]);

  await page.locator("mcp-loupe").scrollIntoViewIfNeeded();
  await expect(app.field("name")).toHaveValue("owl");
  expect([server.wires(), await page.evaluate(() => document.activeElement.localName)]).toEqual([[], "body"]);
  await app.field("name").fill("lark");
  await app.run();
  await expect(app.result).toContainText("Hello lark");
  await page.waitForLoadState("networkidle");
  expect(await loaded()).toBeLessThanOrEqual(130_000);
  expect(await told(page)).toMatchObject([
    ["loupe-connect", { name: "mock" }],
    ["loupe-result", { name: "greet", result: text("Hello lark") }],
  ]);

  const styles = {
    "font-size": "13px",
    color: "rgb(26, 29, 36)",
    "text-transform": "none",
    height: "28px",
    "border-top-style": "solid",
  };
  for (const [name, value] of Object.entries(styles)) await expect(app.field("name")).toHaveCSS(name, value);
  await page.locator("mcp-loupe").evaluate((element) => {
    element.setAttribute("theme", "dark");
    element.style.setProperty("--loupe-accent", "rgb(1, 2, 3)");
  });
  await expect(app.field("name")).toHaveCSS("color", "rgb(228, 231, 237)");
  await expect(app.button("Run")).toHaveCSS("background-color", "rgb(1, 2, 3)");
  await expect(app.field("name")).toHaveValue("lark");

  await app.button("JSON").first().click();
  await expect(page.getByRole("textbox")).toHaveValue(/lark/);
  await page.getByText("The wire").click();
  await app.rows("tools/call").click();
  await expect(app.log).toContainText("progressToken");
  expect(await page.locator(".loupe").evaluate((root) => root.scrollWidth - root.clientWidth)).toBe(0);
  expect([await footprint(), await page.evaluate(() => indexedDB.databases()), blocked]).toEqual([before, [], []]);
});

test("three embeds share one connection and no form, and the last to go leaves nothing behind", async ({
  app,
  page,
  context,
  started,
}) => {
  const server = await started(startGreeter());
  await page.setViewportSize({ width: 1400, height: 2400 });
  await openHost({ app, page, started }, "<div id=a></div><div id=b></div><div id=c></div>");
  const devtools = await context.newCDPSession(page);
  async function listeners() {
    const types = [];
    for (const expression of ["window", "document", "document.body", "a", "b", "c"]) {
      const { objectId } = (await devtools.send("Runtime.evaluate", { expression })).result;
      types.push(
        ...(await devtools.send("DOMDebugger.getEventListeners", { objectId })).listeners.map(
          ({ type }) => `${expression} ${type}`,
        ),
      );
    }
    return types;
  }
  await expect(page.getByText("Docs")).toBeVisible();
  await page.getByText("Docs").click();
  const before = await listeners();
  await page.evaluate(
    async ([source, url]) => {
      const { mount } = await import(source);
      let calls = 0;
      const headers = async () => ({ "X-Call": String(++calls) });
      const options = [{ tool: "greet", args: { name: "one" } }, { tool: "greet" }, { tools: ["greet"] }];
      window.handles = options.map((own, index) =>
        mount(document.getElementById("abc"[index]), { url, headers, ...own }),
      );
    },
    [`${app.url}embed.js`, server.url],
  );
  const [first, second, explorer] = ["#a", "#b", "#c"].map((id) => page.locator(id));
  await app.field("name", second).fill("two");
  await app.field("name", explorer).fill("three");
  for (const embed of [first, second, explorer]) await app.button("Run", embed).click();
  await expect(app.result).toContainText(["Hello one", "Hello two", "Hello three"]);
  await expect(explorer.getByRole("tablist", { name: "Sections" }).getByRole("tab")).toHaveCount(1);
  expect(server.sent("initialize")).toHaveLength(1);
  expect(new Set(server.sent("tools/call").map(({ headers }) => headers["x-call"])).size).toBe(3);

  await page.evaluate(() => window.handles[0].update({ args: '{"name":"again"}' }));
  await expect(app.field("name", first)).toHaveValue("again");
  await page.evaluate(() => window.handles.splice(0, 2).forEach(({ destroy }) => destroy()));
  await app.button("Run", explorer).click();
  await expect.poll(() => server.wires().length).toBe(4);
  expect(server.received.filter(({ verb }) => verb === "DELETE")).toEqual([]);
  await page.evaluate(() => window.handles[0].destroy());
  await expect.poll(() => server.received.at(-1).verb).toBe("DELETE");
  await expect.poll(listeners).toEqual(before);
  expect(await page.evaluate(() => ["a", "b", "c"].map((id) => document.getElementById(id).innerHTML))).toEqual([
    "",
    "",
    "",
  ]);
});

test("the example page works from its trace, with no server", async ({ app, page }) => {
  const loaded = weigh(app);
  await page.setViewportSize({ width: 900, height: 500 });
  await page.goto(`${app.url}example/index.html`);
  const [forecast, , , explorer] = await page.locator("mcp-loupe").all();
  await expect(forecast).toContainText("Recorded");
  await app.field("night", forecast).selectOption({ label: "tomorrow" });
  await app.button("Run", forecast).click();
  await expect(forecast).toContainText("The sky tomorrow");
  expect(await loaded()).toBeLessThanOrEqual(130_000);
  await explorer.scrollIntoViewIfNeeded();
  await expect(explorer.getByRole("listbox").getByRole("option")).toHaveCount(4);
  await explorer.getByRole("option", { name: /^describe_object/ }).click();
  await app.button("Run", explorer).click();
  await expect(explorer.getByRole("heading", { name: "Orion Nebula" })).toBeVisible();
});

test("a recorded explorer gives no count for a list that was not recorded", async ({ app, page, started }) => {
  const trace = readFileSync("dist/example/observatory.mcp.jsonl", "utf8").replaceAll(
    /resources\/(templates\/)?list\b/g,
    "ping",
  );
  await openHost({ app, page, started }, '<mcp-loupe trace="/trace"></mcp-loupe>', { "/trace": ["text/plain", trace] });
  for (const name of ["Resources", "Templates"]) {
    await app.section(name);
    await expect(page.getByText(`The ${name.toLowerCase()} were not recorded`)).toBeVisible();
    await expect(page.getByRole("tab", { name })).toHaveText(name);
  }
  await expect(page.getByRole("tab", { name: "Prompts" })).toHaveText(/2$/);
});

test("explorers fit a phone, a docs column and a wide page, and hold back the Send as menus", async ({
  app,
  page,
  started,
}) => {
  const tools = Array.from({ length: 30 }, (_, index) => ({ ...greet[0], name: `greet${index}` }));
  const server = await started(startMock({ tools, results: { greet0: () => text("Hello") } }));
  const widths = [358, 690, 1100];
  const css = widths.map((width) => `#w${width} { width: ${width}px }`).join("");
  await page.setViewportSize({ width: 1200, height: 2100 });
  await openHost(
    { app, page, started },
    widths.map((width) => `<mcp-loupe id=w${width} url="${server.url}"></mcp-loupe>`).join(""),
    { "/docs.css": ["text/css", css] },
  );
  for (const width of widths) {
    const explorer = page.locator(`#w${width}`);
    const lastInView = explorer.getByRole("option").nth(width === 690 ? 9 : 5);
    for (const part of [lastInView, app.field("name", explorer), app.button("Run", explorer)])
      await expect(part).toBeInViewport({ ratio: 0.99 });
  }
  await expect(app.field("Send as")).toHaveCount(0);
  const column = page.locator("#w690");
  await app.button("Advanced", column).click();
  await app.field("Send as").selectOption("null");
  await app.button("Run", column).click();
  await expect(column.getByText("Hello")).toBeInViewport();
  expect(server.sent("tools/call")[0].params.arguments).toEqual({ name: null });
  await app.button("Show this exchange in the log", column).click();
  await expect(app.log.nth(1)).toContainText("progressToken");
  await app.button("Export", app.log.nth(1)).click();
  await expect(page.getByRole("group", { name: "Format" }).getByRole("button")).toHaveText(["Loupe trace", "HAR"]);
});

test("a log shows a recorded exchange, with its headers on request, and says what is wrong with its options", async ({
  app,
  page,
  started,
}) => {
  const trace = readFileSync("e2e/samples/trace-v1.mcp.jsonl", "utf8").replace("Zürich", "<img src=x>");
  await page.setViewportSize({ width: 320, height: 900 });
  const blocked = await openHost({ app, page, started }, '<mcp-loupe view="log" trace="/trace"></mcp-loupe>', {
    "/trace": ["text/plain", trace],
  });
  const element = page.locator("mcp-loupe");
  const set = (options) => element.evaluate((loupe, changes) => void Object.assign(loupe, changes), options);
  const messages = app.log.getByRole("listitem");
  await expect(messages).toHaveCount(11);
  await expect(app.log).not.toContainText("jsonrpc");
  await messages.nth(1).getByRole("button").click();
  await expect(messages.nth(1)).toContainText(/Server → Client.*initialize.*"serverInfo": \{/s);

  await set({ messages: "5, 8" });
  await expect(messages).toContainText(['"city": "<img src=x>"', '"id": 9007199254740993']);
  await expect(app.log).not.toContainText("Content-Type");
  await page.getByLabel("HTTP headers").check();
  await expect(messages.first()).toContainText("Content-Type: application/json");
  expect([await app.log.evaluate((log) => log.scrollWidth - log.clientWidth), blocked]).toEqual([0, []]);

  await set({ messages: "99" });
  await expect(app.finding("embed/options")).toContainText("has 11 messages");
  await set({ trace: undefined });
  await expect(app.finding("embed/options")).toContainText("no trace");
  expect((await told(page)).map(([name]) => name)).toEqual(["loupe-error", "loupe-error"]);

  await page.goto(`${app.url}embed.html?view=log&trace=example/observatory.mcp.jsonl&filter=method:tools/list`);
  await messages
    .last()
    .getByRole("button", { name: /^Show all/ })
    .click();
  await expect(messages.last()).toContainText("write_caption");
  await audit(page, "A recorded exchange");
});

test("a server in a worker, a prompt, a resource, a question, and an iframe", async ({ app, page, started }) => {
  const worker = `onmessage = ({ data }) => {
    const { id, method } = JSON.parse(data);
    const result = { initialize: { protocolVersion: "2025-11-25", capabilities: {} }, "tools/list": { tools: [{ name: "hi" }] }, "tools/call": { content: [{ type: "text", text: "From the worker" }] } }[method];
    if (id) postMessage(JSON.stringify({ jsonrpc: "2.0", id, ...(result ? { result } : { error: { code: -32601, message: "No" } }) }));
  };`;
  const [{ url }, everything] = [await started(startModernServer()), await started(startEverything("sse"))];
  const frame = `${app.url}embed.html?${new URLSearchParams({ url: everything.url, tool: "echo", args: '{"message":"framed"}' })}`;
  const body = `<mcp-loupe id=w tool="hi"></mcp-loupe><mcp-loupe id=p url="${url}" prompt="paint" args='{"colour":"red"}'></mcp-loupe>
    <mcp-loupe id=r url="${url}" resource="test://counter"></mcp-loupe><mcp-loupe id=q url="${url}" tool="ask"></mcp-loupe><iframe src="${frame}" height=400></iframe>`;
  await page.setViewportSize({ width: 900, height: 2600 });
  await openHost({ app, page, started }, body, { "/worker.js": ["text/javascript", worker] });
  await expect(app.finding("embed/options")).toContainText("no server");
  await page.evaluate(() => (document.getElementById("w").port = new Worker("/worker.js")));
  for (const [id, button, answer] of [
    ["#w", "Run", "From the worker"],
    ["#p", "Run", "Paint it red"],
    ["#r", "Read", "Counter: 0"],
  ]) {
    await app.button(button, page.locator(id)).click();
    await expect(page.locator(id)).toContainText(answer);
  }
  await app.button("Run", page.locator("#q")).click();
  await app.button("Decline").click();
  await expect(page.locator("#q")).toContainText("Ask: decline");
  await app.button("Run", page.frameLocator("iframe")).click();
  await expect(page.frameLocator("iframe").getByRole("region", { name: "Result" })).toContainText("Echo: framed");
});

test("a CORS fault shows the doctor's finding, and a 401 asks for a token", async ({ app, page, started }) => {
  const { url } = await started(listen(serve({ none: cases.none, locked: { token: true } })));
  await page.setViewportSize({ width: 900, height: 1400 });
  await openHost(
    { app, page, started },
    `<mcp-loupe url="${url}/none" tool="echo"></mcp-loupe><mcp-loupe url="${url}/locked" tool="echo"></mcp-loupe>`,
  );
  await expect(app.finding("cors/origin-blocked")).toContainText(new URL(page.url()).origin);
  expect((await told(page)).map(([name]) => name)).toContain("loupe-error");
  await app.field("Token").fill("wrong");
  await app.button("Use this token").click();
  await expect(page.getByText("refused that token")).toBeVisible();
  await app.field("Token").fill("let-me-in");
  await app.button("Use this token").click();
  await expect(app.button("Run")).toBeEnabled();
});

test("a reader signs in, with the redirect page on the host's origin", async ({ app, page, started }) => {
  const server = await started(startOAuth());
  const file = (name, type) => ({ [`/${name}`]: [type, readFileSync(`public/${name}`)] });
  const files = { ...file("oauth-callback.html", "text/html"), ...file("oauth-callback.js", "text/javascript") };
  await openHost(
    { app, page, started },
    `<mcp-loupe url="${server.url}" redirect-uri="/oauth-callback.html"></mcp-loupe>`,
    files,
  );
  await app.button("Sign in").click();
  await expect(app.status).toContainText("Connected");
  expect(await page.evaluate(() => localStorage.length + sessionStorage.length)).toBe(0);
});

test("the app writes a snippet that works, and previews it", async ({ app, page, started }) => {
  const server = await started(startGreeter());
  await app.connect(`${server.url}?api_key=SECRET`);
  await app.call("greet", { name: `it's <b>"&` });
  await expect(app.result).toContainText("Hello");
  await app.button("Embed this call").click();
  const dialog = page.getByRole("dialog");
  await app.button("Copy code").click();
  const snippet = await app.clipboard();
  expect(snippet).not.toContain("SECRET");
  await app.button("Recording").click();
  await expect(dialog).toContainText("Recorded");
  await app.button("Run", dialog).click();
  await expect(dialog.getByRole("region", { name: "Result" })).toContainText("Hello it's");
  expect(server.wires()).toHaveLength(1);

  await openHost({ app, page, started }, snippet.replace("/loupe/", app.url));
  await app.run();
  await expect(app.result).toContainText(`Hello it's <b>"&`);
});

test("a card and an explorer on one page list the tools once, and both follow a change", async ({
  app,
  page,
  started,
}) => {
  const tool = { name: "greet", description: "Says hello", inputSchema: { type: "object" } };
  const server = await started(startMock({ tools: [tool] }));
  const embed = (more) => `<mcp-loupe url="${server.url}" ${more}></mcp-loupe>`;
  await openHost({ app, page, started }, embed('tool="greet"') + embed(""));
  const [card, explorer] = await page.locator("mcp-loupe").all();
  await expect(card).toContainText("Says hello");
  await expect(explorer.getByRole("option")).toContainText("Says hello");
  expect(server.received.filter(({ method }) => method === "tools/list")).toHaveLength(1);

  tool.description = "Waves";
  await app.button("List again", explorer).click();
  await expect(card).toContainText("Waves");
});
