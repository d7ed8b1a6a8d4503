import { join } from "node:path";
import { changeFile, REFUNDS, startSkillsServer } from "./servers/skills";
import { startMock } from "./servers/mock";
import { expect, test } from "./support/app";
import { runCli } from "./support/cli";

const fileOf = (page) => page.getByRole("region", { name: "File" });
const open = (page, name) => page.getByRole("list", { name: "Files" }).getByRole("button", { name }).click();
const spoilt = changeFile("refunds/examples/Q&A%20%C3%A9.md", (text) => text.replace("order", "debit"));

test("the demo's skill is read only on request, and all of it passes", async ({ app, page }) => {
  await app.openDemo();
  await app.section("Skills");
  await expect(page.getByText("SKILL.md has not been read")).toBeVisible();
  await expect(app.rows("resources/read")).toHaveCount(0);
  await app.button("Verify all").click();
  await expect(page.getByText("All passed")).toBeVisible();
  await expect(fileOf(page).getByRole("heading", { name: "Plan a night" })).toBeVisible();
  await open(page, "references");
  await fileOf(page).getByRole("button", { name: "exposures.md" }).click();
  await expect(fileOf(page).getByRole("cell", { name: "Galaxy" })).toBeVisible();
});

test("a file that fails is held back, and an unlisted skill opens by its URI", async ({ app, page, started }) => {
  await app.connect((await started(startMock())).url);
  await expect(page.getByRole("tab", { name: "Tools" })).toBeVisible();
  await expect(page.getByRole("tab", { name: "Skills" })).toHaveCount(0);
  function tamper(request, answer) {
    spoilt(request, answer);
    if (answer.result?.skills) answer.result.skills = answer.result.skills.filter(({ uri }) => !uri.includes("git"));
  }
  const server = await started(startSkillsServer({ tamper }));
  await app.connect(server.url);
  await app.section("Skills");
  await page.getByRole("searchbox", { name: "Search skills" }).fill("in € too");
  await expect(page.getByRole("option")).toHaveCount(1);
  await page.getByRole("option").click();
  await open(page, "Q&A");
  await expect(app.finding("skills/digest", fileOf(page))).toBeVisible();
  await expect(fileOf(page)).not.toContainText("debit");
  await app.button("Show it anyway").click();
  await expect(fileOf(page)).toContainText("Ask for the debit number.");

  await page.getByText("Skills that are not listed").click();
  await app.field("URI of a skill").fill("skill://git-flow/SKILL.md");
  await app.button("Get").click();
  await expect(page.getByText("not in the server's list")).toBeVisible();
  await app.button("Read").click();
  await expect(fileOf(page)).toContainText("Passed");
});

test("the command lists, checks and publishes skills, and its recording shows them", async ({
  app,
  page,
  started,
  folder,
}) => {
  const server = await started(startSkillsServer({ tamper: spoilt }));
  const trace = join(folder, "skills.mcp.jsonl");
  const [listed, json] = await Promise.all(
    [[], ["--json"]].map((flag) => runCli(["list", "skills", ...flag, server.url])),
  );
  expect(listed.stdout).toContain(`${REFUNDS}  4 files\n  Refunds an order, in € too\n`);
  expect(JSON.parse(json.stdout).skills).toEqual(server.skills.entries);
  expect(server.reads()).toEqual([]);
  const checked = await runCli(["check", "--json", "--ignore", "probe/*", "--record", trace, server.url]);
  const errors = JSON.parse(checked.stdout).findings.filter(({ severity }) => severity === "error");
  expect([checked.code, errors]).toMatchObject([1, [{ id: "skills/digest", item: { kind: "skills", name: REFUNDS } }]]);
  const published = await runCli(["docs", "--out", join(folder, "site"), trace]);
  expect(published.stderr).toMatch(/: 3 skills\.\n.* 3 recorded calls/);

  await app.open();
  await app.button("Traces").click();
  await page.getByRole("dialog").locator("input[type=file]").setInputFiles(trace);
  await app.section("Skills");
  await app.pick("billing/refunds");
  await expect(fileOf(page)).toContainText("Passed");
  await open(page, "Q&A");
  await expect(app.finding("skills/digest", fileOf(page))).toBeVisible();
});
