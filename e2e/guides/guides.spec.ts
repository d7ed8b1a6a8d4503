// Follows each guide, with its code and commands as they are printed.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import express from "express";
import { startModel } from "../servers/model";
import { App, expect, test } from "../support/app";
import { startLoupe } from "../support/bridge";
import { openChat } from "../support/chat-page";
import { listen } from "../support/listen";
import { blocksOf, picture, readerIn, takesScreenshots } from "./reader";

const [BUGGY_SERVER] = blocksOf("guides/debug-a-server", "js");
const fixed = (code) => code.replace("console.log", "console.error").replace("total * people", "total / people");

/** A picture shows the port that its guide names. A test takes any that is free. */
const portFor = (printed: number) => (takesScreenshots() ? printed : 0);

async function saveDownload(page, button, path: string) {
  const saving = page.waitForEvent("download");
  await button.click();
  await (await saving).saveAs(path);
}

test("getting started: the tour follows the reader through the demo, and stays closed", async ({ app, page }) => {
  const tour = page.getByRole("complementary", { name: "Tour" });
  await app.openDemo();
  await app.button("Take me there").click();
  await expect(tour).toContainText("Tour 1 of 5");
  await app.run();
  await expect(tour).toContainText("Tour 2 of 5");
  await app.rows("tools/call").click();
  await expect(tour).toContainText("Tour 3 of 5");
  await picture(page, "first-call");

  await app.call("book_visit");
  await app.field("guests").fill("4");
  await expect(tour).toContainText("Tour 3 of 5");
  await app.button("Accept").click();
  await expect(app.result).toContainText("Booked a guided visit for 4");
  await expect(tour).toContainText("Tour 4 of 5");
  await app.section("Events");
  await app.button("Subscribe").click();
  await expect(tour).toContainText("Tour 5 of 5");
  await page.getByRole("tab", { name: "Test", exact: true }).click();
  await expect(app.button("Run probes")).toBeVisible();
  await expect(tour).toContainText("Tour finished");

  await app.button("End the tour").click();
  await expect(tour).toBeHidden();
  await page.reload();
  await app.button("New tab").click();
  await app.button("Try the demo").click();
  await app.pick("get_forecast");
  await expect(tour).toBeHidden();
  await page.keyboard.press("Control+k");
  await page.getByRole("option", { name: "Take the tour" }).click();
  await expect(tour).toContainText("Tour 1 of 5");
});

test("debug a server", async ({ app, page, folder, started }) => {
  const reader = readerIn(folder);
  const [, open, inTerminal] = blocksOf("guides/debug-a-server", "sh");
  reader.save("server.mjs", BUGGY_SERVER);
  const loupe = await started(startLoupe(open.trim().split(" ").slice(1), { cwd: folder }));
  await page.goto(loupe.link);
  await app.call("split_bill", { total: "90", people: "3" });
  await expect(app.result).toContainText("Each pays 270.");
  await app.rows("Splitting 90").click();
  await app.log.getByRole("tab", { name: "Findings" }).click();
  await expect(app.finding("stdio/noise", app.log)).toBeVisible();
  await page.getByRole("heading", { name: "split_bill" }).evaluate((title) => title.scrollIntoView({ block: "end" }));
  await picture(page, "debug-warning");

  await page.getByLabel("Run again after a restart").check();
  reader.edit("server.mjs", fixed);
  await expect(app.result).toContainText("Each pays 30.");
  await app.button("Compare with an earlier result").click();
  await expect(page.getByRole("region", { name: "Differences" })).toContainText("270");
  expect(await reader.run(inTerminal)).toEqual({ code: 0, output: expect.stringMatching(/Each pays 30.*0 errors/s) });
});

test("fix CORS", async ({ app, page, folder, started }) => {
  const reader = readerIn(folder);
  const spare = await listen(() => {}, portFor(3000));
  await spare.stop();
  const onPort = (text) => text.replace("3000", spare.port);
  async function start() {
    const child = spawn(process.execPath, ["http.mjs"], { cwd: folder });
    const ended = once(child, "close");
    expect(String(await once(child.stdout, "data"))).toBe("Listening\n");
    return { stop: () => (child.kill(), ended) };
  }
  let server;
  async function restartWith(change) {
    await server?.stop();
    reader.edit("http.mjs", change);
    server = await started(start());
  }
  reader.save("http.mjs", blocksOf("guides/fix-cors", "js")[0]);
  await restartWith(onPort);
  await page.goto((await started(startLoupe([], { port: portFor(6275) }))).link);
  await app.tryConnect(onPort("http://localhost:3000/mcp"));
  await page.getByRole("tab", { name: "Express" }).click();
  await expect(page.getByRole("link", { name: "How to fix CORS" })).toBeVisible();
  await app.button("Fold the log away").click();
  await picture(page, "doctor", { clip: { x: 0, y: 0, width: 1200, height: 600 } });

  await app.button("Copy fix").click();
  const fix = await app.clipboard();
  await restartWith((code) => code.replace("// The fix goes here.", fix));
  await app.button("Check again").click();
  await expect(page.getByRole("option", { name: "greet" })).toBeVisible();

  const doctor = onPort(blocksOf("guides/fix-cors", "sh")[1]);
  expect(await reader.run(doctor)).toMatchObject({ code: 1 });
  await restartWith((code) => code.replace("origin: [", '$&"https://docs.example.com", '));
  expect(await reader.run(doctor)).toMatchObject({ code: 0 });
});

test("put a playground in your docs", async ({ app, page, folder, started }) => {
  const reader = readerIn(folder);
  const [copy, , publish] = blocksOf("guides/playground", "sh");
  expect(await reader.run(copy)).toMatchObject({ code: 0 });
  await app.openDemo();
  await app.call("get_forecast");
  await expect(app.result).toContainText("cloud");
  await app.field("night").selectOption("tomorrow");
  await app.run();
  await expect(app.result).toContainText("tomorrow");
  await app.button("Embed this call").click();
  await saveDownload(page, app.button("Download the trace"), join(folder, "site/demo.mcp.jsonl"));
  reader.save("site/index.html", blocksOf("guides/playground", "html")[0]);

  const site = await started(listen(express().use(express.static(join(folder, "site")))));
  await page.goto(site.url);
  await app.run();
  await expect(app.result).toContainText("tomorrow");
  await picture(page, "playground", { clip: { x: 200, y: 0, width: 800, height: 620 } });
  expect(await reader.run(publish)).toMatchObject({ code: 0 });
  await page.goto(`${site.url}/reference/`);
  await expect(page.locator("#tool-get_forecast")).toContainText("% cloud");
});

test("record and share a trace", async ({ app, page, context, folder }) => {
  const file = join(folder, "bug.html");
  await app.openDemo();
  await app.call("describe_object", { name: "Pluto" });
  await expect(app.result).toContainText("Pluto");
  await app.log.getByRole("button", { name: "Export" }).click();
  await app.button("HTML").click();
  await saveDownload(page, page.getByRole("button", { name: /^Download \d/ }), file);

  const opened = new App(await context.newPage(), pathToFileURL(file).href);
  await opened.open();
  await opened.rows("tools/call").click();
  await picture(opened.page, "exported-trace");
  const [replay] = blocksOf("guides/share-a-trace", "sh");
  expect(await readerIn(folder).run(replay)).toEqual({ code: 1, output: expect.stringContaining("search_catalog") });
});

test("try a server with a model", async ({ app, page, started }) => {
  const asksForecast = { calls: [{ name: "get_forecast", arguments: { night: "tonight" } }] };
  const script = [asksForecast, "Mostly, yes. The sky is clearest at 01:00, with no cloud at all."];
  const model = await started(startModel({ script, otherwise: asksForecast }));
  await page.setViewportSize({ width: 1366, height: 768 });
  const chat = await openChat(app, undefined, model.url);
  await app.button("End the tour").click();
  await chat.say("Will the sky be clear tonight?");
  await app.button("Approve").click();
  await expect(chat.transcript).toContainText("Mostly, yes.");
  await picture(page, "chat");
  await app.button("Make an eval case").click();
  await app.run();
  await expect(page.getByRole("region", { name: "Eval results" })).toContainText("10/10");
});

test("guard a server in CI", async ({ folder }) => {
  const reader = readerIn(folder);
  const [, save, guards, accept] = blocksOf("guides/guard-in-ci", "sh");
  const [scenario, , diff] = guards.split("\n");
  const [workflow] = blocksOf("guides/guard-in-ci", "yaml");
  expect(workflow.match(/npx .*\n/g).join("")).toBe(guards);
  reader.save("server.mjs", fixed(BUGGY_SERVER));
  expect(await reader.run(save + guards)).toMatchObject({ code: 0 });

  reader.edit("server.mjs", (code) => code.replace("total / people", "total * people").replace("min(1)", "min(2)"));
  expect(await reader.run(scenario)).toEqual({ code: 1, output: expect.stringContaining("270") });
  expect(await reader.run(diff)).toEqual({ code: 1, output: expect.stringContaining("compare/input-narrowed") });
  const accepting = diff.replace(" -- ", " --accepted mcp/accepted.json -- ");
  expect(await reader.run(accept + accepting)).toMatchObject({ code: 0 });
});
