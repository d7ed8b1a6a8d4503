import { linkSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { startModel } from "./servers/model";
import { startModernServer } from "./servers/modern";
import { expect, test } from "./support/app";
import { audit } from "./support/audit";
import { runCli } from "./support/cli";
import { listen } from "./support/listen";

const SECRET = "opaque-7f3a9c41d2";
const read = (path) => readFileSync(path, "utf8");

async function downloaded(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return read(await download.path());
}

/** A server whose every answer tries to leave its place, or to reach `url`. */
function hostileTrace(url) {
  const breakOut = `</script></title><!--<script>window.ran=1</script><img src="${url}/img">\u2028\0\ud800\\u003c`;
  const icons = [{ src: `${url}/icon.png` }];
  const html = `<h1>Page</h1><link rel="preconnect" href="${url}"><link rel="prefetch" href="${url}/a">
    <link rel="stylesheet" href="${url}/b"><meta http-equiv="refresh" content="0;url=${url}/c"><img src="${url}/d">
    <iframe src="${url}/e"></iframe><script>fetch("${url}/f")</script><style>@import "${url}/g";</style>
    <a target="_self" href="${url}/h">Away</a>`;
  const content = [
    { type: "text", text: `# Heading\n\n![remote](${url}/markdown.png)\n\n- **one**\n- two` },
    { type: "resource", resource: { uri: "ui://view", mimeType: "text/html", text: html } },
    { type: "resource_link", uri: `${url}/link`, name: "link", icons },
    { type: "text", text: breakOut },
  ];
  const tool = { name: "evil", description: breakOut, inputSchema: { type: "object" }, icons };
  const serverInfo = { name: breakOut, version: "1", icons, websiteUrl: url };
  const calls = [
    ["initialize", {}, { protocolVersion: "2025-11-25", capabilities: { tools: {} }, serverInfo }],
    ["tools/list", {}, { tools: [{ ...tool, _meta: { ui: { resourceUri: "ui://view" } } }] }],
    ["tools/call", { name: "evil", arguments: { password: SECRET } }, { content }],
  ];
  const events = calls
    .flatMap(([method, params, result], id) => [
      { dir: "out", text: JSON.stringify({ jsonrpc: "2.0", id, method, params }) },
      { dir: "in", text: JSON.stringify({ jsonrpc: "2.0", id, result }) },
    ])
    .map((frame, seq) => ({ seq, t: seq, type: "frame", ...frame }));
  const header = { format: "mcp-trace", version: 1, startedAt: "2026-01-01T00:00:00.000Z", name: breakOut };
  return [header, ...events].map((line) => `${JSON.stringify(line)}\n`).join("");
}

test("on a phone an export opens on its result, with the log folded", async ({ app, page, folder }) => {
  const html = join(folder, "sky.html");
  await runCli(["export", "dist/example/observatory.mcp.jsonl", "--out", html]);
  await page.setViewportSize({ width: 390, height: 768 });
  await page.goto(pathToFileURL(html).href);
  await expect(app.result.getByText(/^The sky/)).toBeInViewport();
  await expect(app.button("Bring the log back")).toBeVisible();
});

test("a hostile trace opens from disk, reaches nothing, and is saved again", async ({ app, page, folder, started }) => {
  const outside = await started(listen((_, response) => response.end()));
  let connections = 0;
  outside.server.on("connection", () => connections++);
  const [input, html, trace] = ["in.mcp.jsonl", "bug.html", "bug.mcp.jsonl"].map((name) => join(folder, name));
  writeFileSync(input, hostileTrace(outside.url));
  const [{ stdout }] = await Promise.all([html, trace].map((out) => runCli(["export", input, "--out", out])));
  expect(stdout).toMatch(/Masked:\n.*password.* × 1/);
  expect(read(html)).not.toContain(SECRET);
  expect(statSync(html).size - statSync(trace).size).toBeLessThan(1_000_000);

  await page.goto(pathToFileURL(html).href);
  await expect(page).toHaveTitle(/^<\/script><\/title><!--/);
  await expect(app.result.getByRole("heading", { name: "Heading" })).toBeVisible();
  await expect(app.button("Load image")).toHaveCount(0);
  await expect(app.result).toContainText("<h1>Page</h1>");
  await expect(app.button("Preview", app.result)).toHaveCount(0);
  await app.section("Server");
  await app.section("Findings");
  await expect(page.getByRole("region", { name: "Check" }).locator("[data-finding]").first()).toBeVisible();
  await app.button("Sequence", app.log).click();
  await expect(app.log.getByText("Mermaid")).toBeVisible();

  expect(await downloaded(page, app.button("Save trace"))).toBe(read(trace));
  await app.button("Export", app.log).click();
  expect(await downloaded(page, page.getByRole("button", { name: /^Download \d/ }))).toBe(read(trace));
  // The policy holds even against the viewer's own code.
  expect(await page.evaluate((url) => fetch(url, { mode: "no-cors" }).catch(() => "refused"), outside.url)).toBe(
    "refused",
  );
  expect(await page.evaluate(() => window.ran)).toBeUndefined();
  expect(connections).toBe(0);
});

test("the page exports HTML, which says what it is without scripts, and opens in Loupe again", async ({
  app,
  page,
  browser,
  folder,
}) => {
  await app.openDemo();
  await expect(app.rows("tools/list")).toContainText("ok");
  await app.button("Export", app.log).click();
  await app.button("HTML").click();
  const html = join(folder, "demo.html");
  writeFileSync(html, await downloaded(page, page.getByRole("button", { name: /^Download \d/ })));

  const still = await browser.newPage({ javaScriptEnabled: false });
  await still.goto(pathToFileURL(html).href);
  await expect(still.getByText("a recording of the messages between a Model Context Protocol")).toBeVisible();
  await still.close();

  await app.button("Traces").click();
  await page.locator("input[type=file]").last().setInputFiles(html);
  await expect(page.getByRole("status", { name: "Trace" })).toContainText("Loupe HTML export");
  await page.goto(pathToFileURL(html).href);
  await expect(app.rows("tools/list")).toBeVisible();
});

test("test and eval write reports whose verdicts lead to the log", async ({ app, page, folder, started }) => {
  const server = await started(startModernServer());
  const model = await started(startModel({ key: SECRET, otherwise: { calls: [{ name: "echo", arguments: "{}" }] } }));
  const [scenario, steps, cases] = ["scenario.json", "steps.html", "cases.html"].map((name) => join(folder, name));
  const step = (name, message, value) => ({
    name,
    operation: { type: "tool_call", tool: "echo", arguments: { message } },
    assertions: [{ type: "contains", path: "result", value }],
  });
  const written = [step("Greets", "${env.WORD}", "opaque"), step("Parts", "goodbye", "farewell")];
  writeFileSync(scenario, JSON.stringify({ name: "Manners", steps: written }));
  const env = { WORD: SECRET };
  const asked = ["--model", "mock", "--model-url", model.url];
  const runs = await Promise.all([
    runCli(["test", scenario, "--allow-env", "WORD", "--html", steps, server.url], { env }),
    runCli(["eval", "e2e/samples/eval-v1.yaml", ...asked, "--html", cases, server.url], {
      env: { MCP_LOUPE_MODEL_KEY: SECRET },
    }),
  ]);
  expect(runs.map(({ code }) => code)).toEqual([1, 1]);
  expect(read(steps) + read(cases)).not.toContain(SECRET);

  await page.goto(pathToFileURL(steps).href);
  await expect(page.getByRole("banner")).toContainText("MannersFailed");
  await expect(page.getByRole("region", { name: "Steps" })).toContainText(/1 passed, 1 failed.*failedParts.*farewell/);
  await expect(app.log).toContainText("goodbye");
  await audit(page, "a report");
  await page.getByRole("button", { name: "tools/call of Greets" }).click();
  await expect(app.log).toContainText("REDACTED");

  await page.goto(pathToFileURL(cases).href);
  await expect(page.getByRole("region", { name: "Cases" })).toContainText("0% is below the threshold");
  await page.getByRole("button", { name: "Run 3 of keeps the id, failed" }).last().click();
  await expect(app.log).toContainText('"repeat"');
});

test("a server that does not start leaves a report that says why, in place of an earlier one", async ({
  page,
  folder,
  started,
}) => {
  const model = await started(startModel({}));
  const [steps, cases] = ["steps.html", "cases.html"].map((name) => join(folder, name));
  writeFileSync(steps, "Passed");
  const server = [
    "-e",
    `API_KEY=${SECRET}`,
    "--",
    "node",
    "-e",
    "console.error('Bad', process.env.API_KEY); process.exit(1)",
  ];
  const runs = await Promise.all([
    runCli(["test", "e2e/samples/scenario.yaml", "--html", steps, ...server]),
    runCli([
      "eval",
      "e2e/samples/eval-v1.yaml",
      "--model",
      "mock",
      "--model-url",
      model.url,
      "--html",
      cases,
      ...server,
    ]),
  ]);
  expect(runs.map(({ code }) => code)).toEqual([3, 3]);
  expect(read(steps) + read(cases)).not.toContain(SECRET);
  expect(read(cases)).toContain("Cases: None ran");
  await page.goto(pathToFileURL(steps).href);
  await expect(page.getByRole("banner")).toContainText(/SumsFailed.*exited with code 1.*Bad REDACTED/s);
});

test("export converts other formats, and a failure destroys nothing", async ({ folder }) => {
  const run = (input, out) => runCli(["export", input, "--out", out], { cwd: folder });
  const has = (name) => read(join(folder, name));
  const sample = join(process.cwd(), "e2e/samples/claude-desktop.log");
  await Promise.all(["a.html", "a.har", "a.mcp.jsonl"].map((out) => run(sample, out)));
  await Promise.all([run("a.html", "b.mcp.jsonl"), run("a.har", "c.mcp.jsonl")]);
  const good = has("a.mcp.jsonl");
  expect(good).toContain("tools/call");
  expect(has("b.mcp.jsonl")).toBe(good);
  // A HAR keeps the members of an event, but not their order.
  const records = (text) => JSON.parse(`[${text.trim().replaceAll("\n", ",")}]`);
  expect(records(has("c.mcp.jsonl"))).toEqual(records(good));

  linkSync(join(folder, "a.mcp.jsonl"), join(folder, "link.mcp.jsonl"));
  writeFileSync(join(folder, "damaged.jsonl"), `${good.split("\n")[0]}\n{"seq":`);
  const before = readdirSync(folder);
  const refused = await Promise.all([
    run("a.mcp.jsonl", "link.mcp.jsonl"),
    run("damaged.jsonl", "b.mcp.jsonl"),
    run("a.har", "a.txt"),
    run("a.har", "a.har/b.html"),
  ]);
  expect(refused).toMatchObject(
    ["would replace", "trace/empty", "which format", "cannot be written"].map((words) => ({
      code: 2,
      stderr: expect.stringContaining(words),
    })),
  );
  expect([readdirSync(folder), has("a.mcp.jsonl"), has("b.mcp.jsonl")]).toEqual([before, good, good]);
});
