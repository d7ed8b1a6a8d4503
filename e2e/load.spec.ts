import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startMock, text } from "./servers/mock";
import { expect, test } from "./support/app";
import { runCli, startCli } from "./support/cli";

const tools = ["search", "hang"].map((name) => ({ name, inputSchema: { type: "object" } }));
// Slower than the sample baseline allows, on any machine.
const search = () => new Promise((resolve) => setTimeout(resolve, 70, text("found")));
const start = () => startMock({ tools, results: { search, hang: () => new Promise(() => {}) } });

test("bench saves a baseline, fails against a better one, and stops on Ctrl+C", async ({ started, folder }) => {
  const server = await started(start());
  const file = join(folder, "baseline.json");
  const bench = (...flags) => runCli(["bench", "search", "--count", "8", ...flags, server.url]);
  expect(await bench("--save", file)).toMatchObject({ code: 0, stdout: expect.stringContaining("8 calls") });
  expect(server.sent("tools/call")).toHaveLength(13);
  writeFileSync(
    file,
    JSON.stringify({ ...JSON.parse(readFileSync(file, "utf8")), throughput: 0, latencyMs: { p50: 1e6, p95: 1e6 } }),
  );
  expect((await bench("--baseline", file)).code).toBe(0);
  const worse = await bench("--baseline", "e2e/samples/baseline-v1.json", "--json");
  expect([worse.code, JSON.parse(worse.stdout).findings[0].id]).toEqual([1, "bench/p50"]);
  expect((await bench("--concurrency", "0")).code).toBe(2);

  const { child, ended } = startCli(["bench", "hang", server.url]);
  await expect.poll(() => server.sent("tools/call").at(-1).params.name).toBe("hang");
  child.kill("SIGINT");
  expect(await ended).toMatchObject({ code: 130, stdout: expect.stringContaining("(stopped)") });
});

test("the page shows figures and a histogram, judges them, and can stop", async ({ app, page, started }) => {
  await app.connect((await started(start())).url);
  await app.section("Load");
  await app.field("Calls").fill("12");
  await app.button("Start").click();
  const figures = page.getByRole("region", { name: "Load figures" });
  await expect(figures.getByRole("status")).toContainText("12 calls");
  await expect(figures.getByRole("img", { name: /histogram/ })).toBeVisible();
  await app.button("Use these figures").click();
  await expect(figures).toContainText("Within the baseline");
  await figures.locator("input[type=file]").setInputFiles("e2e/samples/baseline-v1.json");
  await expect(app.finding("bench/p50")).toBeVisible();

  await page.getByRole("combobox", { name: "Tool" }).selectOption("hang");
  await app.button("Start").click();
  await app.button("Stop").click();
  await expect(figures).toContainText("stopped");
});

test("a load test of a destructive tool is confirmed again after a change of plan", async ({ app }) => {
  await app.openDemo();
  await app.pick("clear_queue");
  await app.section("Load");
  await app.button("Start").click();
  await expect(app.button("Start anyway")).toBeVisible();
  await app.field("Calls").fill("5000");
  await expect(app.button("Start")).toBeVisible();
  await expect(app.rows("tools/call")).toHaveCount(0);
});
