import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startWorkload } from "./servers/spawn";
import { startEverything } from "./servers/everything";
import { startMock, text } from "./servers/mock";
import { expect, test } from "./support/app";
import { publishedServer, runCli, startCli } from "./support/cli";

async function downloaded(app, name, path) {
  const [download] = await Promise.all([app.page.waitForEvent("download"), app.button(name).click()]);
  await download.saveAs(path);
  return readFileSync(path);
}

function scratch(name, content = "") {
  mkdirSync(test.info().outputDir, { recursive: true });
  writeFileSync(test.info().outputPath(name), content);
  return test.info().outputPath(name);
}

test("a scenario recorded in the page passes on the command line, and fails when an answer changes", async ({
  app,
  page,
}) => {
  const server = await startEverything("streamableHttp");
  const changed = await startMock({
    results: { echo: text("Echo: hello"), "get-sum": text("6 ]]> <b> & \0\x1b\ud800") },
  });
  const steps = page.getByRole("region", { name: "Steps" });
  try {
    await app.connect(server.url);
    await app.call("echo", { message: "hello" });
    await app.button("Add to scenario", app.result).click();
    await expect(steps.getByRole("listitem")).toHaveCount(1);
    await app.section("Tools");
    await app.call("get-sum", { a: "2", b: "3" });
    await app.rows("get-sum").click();
    await app.button("Add to scenario", app.log).click();
    await expect(steps.getByRole("listitem")).toHaveCount(2);

    await page.reload();
    await app.connect(server.url);
    await app.section("Scenarios");
    await app.run();
    await expect(steps.getByRole("status")).toHaveText("Passed2 passed");
    await app.button("Show echo in the log").click();
    await expect(page.getByRole("group", { name: "Exchange" })).toContainText("hello");
    await app.field("Filter").fill("tools/list");
    await app.button("Add the shown rows to the scenario").click();
    await expect(steps).toContainText("tools/list");

    const [file, junit] = [scratch("recorded.json"), scratch("junit.xml")];
    await downloaded(app, "Download the scenario", file);
    expect(await runCli(["test", file, server.url])).toMatchObject({ code: 0 });
    const { code, stdout } = await runCli(["test", file, changed.url, "--json", "--junit", junit]);
    expect([
      code,
      ...JSON.parse(stdout)
        .steps.slice(0, 2)
        .map(({ status }) => status),
    ]).toEqual([1, "passed", "failed"]);
    const failure = await page.evaluate(
      (xml) => new DOMParser().parseFromString(xml, "text/xml").querySelector("parsererror, failure").textContent,
      readFileSync(junit, "utf8"),
    );
    expect(failure).toContain('found "6 ]]> <b> &');
  } finally {
    await Promise.all([server.stop(), changed.stop()]);
  }
});

test("a dropped YAML file shows the line of its error, and saves unchanged; a trace gives steps too", async ({
  app,
  page,
}) => {
  const yaml = "\ufeff# Mine\r\nname: a\r\nsteps:\r\n  - name: b\r\n    operation: { type: nope }\r\n";
  await app.open();
  await page.getByRole("button", { name: /demo/ }).first().click();
  await expect(app.status).toContainText("Connected");
  async function drop(name, content) {
    const dataTransfer = await page.evaluateHandle(
      ([file, data]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([data], file));
        return transfer;
      },
      [name, content],
    );
    await app.log.dispatchEvent("drop", { dataTransfer });
  }
  await drop("mine.yaml", yaml);
  await expect(page.getByRole("region", { name: "Steps" })).toContainText("Line 5: steps[0].operation.type must be");
  await expect(page.locator(".squiggly-error").first()).toBeVisible();
  expect(await downloaded(app, "Download the scenario", scratch("mine.yaml"))).toEqual(Buffer.from(yaml));

  await app.button("New scenario").click();
  await drop("a.mcp.jsonl", readFileSync("e2e/samples/trace-v1.mcp.jsonl", "utf8"));
  await expect(page.getByRole("tab", { name: "Console" })).toBeHidden();
  await app.button("Add the shown rows to the scenario").click();
  await expect(page.getByText(/^Added \d+ step/)).toBeVisible();
});

test("a generated file runs, a bad one names its line, and Ctrl+C still cleans up", async () => {
  const memory = ["--", ...publishedServer("memory")];
  const file = scratch("generated.yaml");
  const own = ["-e", `MEMORY_FILE_PATH=${scratch("memory.jsonl")}`];
  expect((await runCli(["generate", "-o", file, ...own, ...memory])).code).toBe(2);
  expect((await runCli(["generate", "-o", file, "--force", ...own, ...memory])).stderr).toContain(
    "left out: delete_entities",
  );
  expect((await runCli(["test", file, ...own, ...memory])).stdout).toContain("pass  read_graph");
  expect(await runCli(["test", scratch("bad.yaml", "name: a\nsteps: 3"), ...memory])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("bad.yaml:2:"),
  });

  const list = (name) => `{name: ${name}, operation: {type: list_tools}}`;
  const slow = `name: a\nsteps: [${list("first")}, {name: w, operation: {type: wait, seconds: 25}}]\ncleanup: [${list("tidy")}]`;
  const { child, output, ended } = startCli(["test", scratch("slow.yaml", slow), ...own, ...memory]);
  await expect.poll(() => output.stdout).toContain("first");
  child.kill("SIGINT");
  expect(await ended).toMatchObject({ code: 130, stdout: expect.stringContaining("pass  tidy") });
});

test("a long scenario is read, converted and run with its numbers whole", async ({ app, page, folder, started }) => {
  const file = join(folder, "long.json");
  const step = '{"name":"big","operation":{"type":"tool_call","tool":"echo","arguments":{"n":9007199254740993}}}';
  writeFileSync(file, `{"name":"Long","description":"${"word ".repeat(21_000)}","steps":[${step}]}`);
  await app.connect(`${(await started(startWorkload())).url}/small`);
  await app.section("Scenarios");
  await page.getByRole("tabpanel").locator("input[type=file]").setInputFiles(file);
  await app.button("YAML").click();
  await expect(app.button("YAML")).toHaveAttribute("aria-pressed", "true");
  await app.run();
  await expect(page.getByRole("region", { name: "Steps" })).toContainText("Passed");
  await app.field("Filter").fill("dir:out 9007199254740993");
  await expect(app.rows("tools/call")).toHaveCount(1);
});
