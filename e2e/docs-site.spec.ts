import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { startMock, text } from "./servers/mock";
import { startOAuth } from "./servers/oauth";
import { audit } from "./support/audit";
import { runCli } from "./support/cli";
import { expect, test } from "./support/fixtures";
import { serveDist } from "./support/static";

const HOSTILE = '<img src="https://evil.example/a.png" onerror="alert(1)">';

const SEARCH = {
  name: "search_owls",
  description: "Finds **owls** by [name](https://owls.example/).",
  annotations: { readOnlyHint: true },
  inputSchema: {
    type: "object",
    properties: {
      query: { type: "string" },
      near: { type: "object", properties: { radius: { type: "number", description: "In kilometres." } } },
    },
    required: ["query"],
  },
};
const TOOLS = [SEARCH, { name: HOSTILE, description: `${HOSTILE} ![a](https://evil.example/b.png)`, inputSchema: {} }];

const startOwls = (options = {}) =>
  startMock({
    tools: TOOLS,
    results: { search_owls: ({ params }) => text(`Found a ${params.arguments.query} owl`) },
    ...options,
  });

/** Builds the site, and serves it under a sub-path. */
async function publish(folder: string, ...args: string[]) {
  expect((await runCli(["docs", "--out", "site", ...args], { cwd: folder })).code).toBe(0);
  return serveDist(join(folder, "site"));
}

function requestsOf(page): string[] {
  const urls = [];
  page.on("request", (request) => urls.push(request.url()));
  return urls;
}

async function tryIt(page, anchor: string) {
  const item = page.locator(anchor);
  await item.getByRole("button", { name: "Try it" }).click();
  return item.locator("mcp-loupe");
}

async function expectRun(card, result: string) {
  await card.getByRole("button", { name: "Run", exact: true }).click();
  await expect(card.getByRole("region", { name: "Result" })).toContainText(result);
}

test.describe("without scripts", () => {
  test.use({ javaScriptEnabled: false, viewport: { width: 390, height: 800 } });

  test("the site reads on a phone, with its menu and code", async ({ page, folder, started }) => {
    const server = await started(startOwls());
    const site = await started(publish(folder, "--title", "Owls", server.url));
    await page.goto(site.url);
    await expect(page.getByRole("heading", { level: 1 })).toHaveText("Owls");
    await expect(page.getByRole("heading", { name: HOSTILE })).toBeVisible();
    await page.getByRole("radio", { name: "Codex" }).check();
    await expect(page.getByText("[mcp_servers.mock]")).toBeVisible();
    await page.getByRole("button", { name: "Contents" }).click();
    await page.getByRole("navigation").getByRole("link", { name: "search_owls" }).click();
    await expect(page.getByText("In kilometres.")).toBeInViewport();
    await expect(page.getByRole("button", { name: "Try it" })).toHaveCount(0);
    expect((await page.locator("main").boundingBox()).width).toBe(390);
  });
});

test("among 500 tools, search finds one, and only then does its live card load", async ({ page, folder, started }) => {
  const others = Array.from({ length: 498 }, (_, index) => ({ name: `count_${index}`, inputSchema: {} }));
  const server = await started(startOwls({ tools: [...TOOLS, ...others] }));
  const site = await started(publish(folder, server.url));
  const requests = requestsOf(page);
  await page.goto(site.url);
  await page.keyboard.press("/");
  await page.keyboard.type("no such thing");
  await expect(page.locator("nav [role=status]")).toContainText("Nothing matches");
  await page.locator("nav input").fill("Kilometres owls");
  await page.keyboard.press("Enter");
  await expect(page.locator("#tool-search_owls h3")).toBeInViewport();
  expect(requests.map((url) => url.replace(site.url, "")).toSorted()).toEqual([
    "",
    "loupe/reference/site.css",
    "loupe/reference/site.js",
  ]);

  const card = await tryIt(page, "#tool-search_owls");
  await card.getByRole("textbox", { name: "query" }).fill("barn");
  await expect(card.getByText("Finds")).toBeHidden();
  await expectRun(card, "Found a barn owl");
  await expect(page.locator("mcp-loupe")).toHaveCount(1);
  expect(requests.filter((url) => !url.startsWith(site.url) && url !== server.url)).toEqual([]);
});

test("a reader picks among recorded calls and replays them, in a page that passes axe", async ({
  page,
  folder,
  started,
}) => {
  const server = await started(startOwls());
  const steps = ["barn", "snowy"].map((query) => ({
    name: query,
    operation: { type: "tool_call", tool: "search_owls", arguments: { query } },
  }));
  writeFileSync(join(folder, "calls.json"), JSON.stringify({ name: "Calls", steps }));
  const recording = ["test", "calls.json", "--record", "calls.mcp.jsonl", server.url];
  expect(await runCli(recording, { cwd: folder })).toMatchObject({ code: 0 });
  const flags = ["--accent", "yellow", "--run", "npx owls", "--trace", "calls.mcp.jsonl"];
  const site = await started(publish(folder, ...flags, server.url));
  const requests = requestsOf(page);
  await page.goto(`${site.url}#tool-search_owls`);
  await expect(page.getByText("Found a barn owl")).toBeVisible();
  await page.getByRole("radio", { name: "query: snowy" }).check();
  await expect(page.getByText("Found a barn owl")).toBeHidden();
  await audit(page, "the reference");

  const card = await tryIt(page, "#tool-search_owls");
  await expectRun(card, "Found a snowy owl");
  await page.getByRole("radio", { name: "query: barn" }).check();
  await expectRun(card, "Found a barn owl");
  expect(requests.filter((url) => !url.startsWith(site.url))).toEqual([]);

  await page.getByRole("button", { name: "Dark theme" }).click();
  await page.reload();
  await expect(page.locator("body")).toHaveCSS("background-color", "rgb(255, 255, 255)");
});

test("reference.html draws a server live, also one that lists no templates", async ({ page, site, started }) => {
  const results = { "resources/list": { resources: [{ uri: "owls://all", name: "Every owl" }] } };
  const server = await started(startOwls({ results, capabilities: { resources: {} } }));
  await page.goto(`${site.url}reference.html?url=${server.url}#tool-search_owls`);
  await expect(page.getByRole("heading", { level: 3 })).toHaveText([HOSTILE, "search_owls", "Every owl"]);
  await expect(page.getByRole("alert")).toHaveCount(0);
  const card = await tryIt(page, "#tool-search_owls");
  await card.getByRole("textbox", { name: "query" }).fill("barn");
  await expectRun(card, "done");
});

for (const guarded of ["initialize", "tools/list"])
  test(`reference.html asks for a token at ${guarded}, and its cards use it`, async ({ page, site, started }) => {
    const intercept = ({ res, method, headers }) =>
      [guarded, "tools/call"].includes(method) &&
      headers.authorization !== "Bearer hunter2hunter2" &&
      res.writeHead(401).end();
    const server = await started(startOwls({ intercept }));
    await page.goto(`${site.url}reference.html?url=${server.url}`);
    for (const token of ["wrong-token", "hunter2hunter2"]) {
      await page.getByLabel("Token").fill(token);
      await page.keyboard.press("Enter");
      if (token === "wrong-token") await expect(page.getByRole("alert")).toContainText("refused that token");
    }
    const card = await tryIt(page, "#tool-search_owls");
    await card.getByRole("textbox", { name: "query" }).fill("barn");
    await expectRun(card, "Found a barn owl");
    expect(await page.content()).not.toContain("hunter2");
  });

test("a reader signs in with OAuth, in reference.html and in a site's card", async ({
  page,
  site,
  folder,
  started,
}) => {
  const guarded = await started(startOAuth());
  await page.goto(`${site.url}reference.html?url=${guarded.url}`);
  await page.getByRole("button", { name: "Sign in" }).click();
  await expect(page.getByRole("button", { name: "Try it" }).first()).toBeVisible();

  const own = await started(startOwls());
  await page.goto((await started(publish(folder, "--url", guarded.url, own.url))).url);
  const card = await tryIt(page, "#tool-search_owls");
  await card.getByRole("button", { name: "Sign in" }).click();
  await expect(card.getByText("Connected", { exact: true })).toBeVisible();
});
