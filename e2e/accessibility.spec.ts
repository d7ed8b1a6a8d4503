import { startPublishedApp } from "./servers/apps";
import { startMock } from "./servers/mock";
import { startOAuth } from "./servers/oauth";
import { expect, test } from "./support/app";
import { audit } from "./support/audit";

/** Opens a dialog by its button and examines each of its pages. */
async function auditDialog({ page }, opener, screen) {
  await opener.click();
  const dialog = page.locator("dialog:modal");
  await expect(dialog).toBeVisible();
  await audit(page, screen);
  if (screen === "Settings")
    for (const tab of (await dialog.getByRole("tab").all()).slice(1)) {
      await tab.click();
      await audit(page, `settings: ${await tab.textContent()}`);
    }
  await page.keyboard.press("Escape");
  await expect(dialog).toBeHidden();
}

const command = (page, name) => page.locator(`[data-command="${name}"]`);

test("axe passes the first screen, its dialogs, a failed connection, sign-in and the embed", async ({
  app,
  page,
  started,
}) => {
  await app.open();
  await expect(app.button("Try the demo")).toBeVisible();
  await audit(page, "first screen");
  for (const name of ["Settings", "Import servers", "Traces", /^Commands/])
    await auditDialog(app, app.button(name), String(name));

  const gone = await startMock({});
  await gone.stop();
  await app.tryConnect(gone.url);
  await expect(app.button("Copy report")).toBeVisible();
  await audit(page, "failed connection");

  await app.tryConnect((await started(startOAuth())).url);
  await expect(app.button("Sign in")).toBeVisible();
  await audit(page, "sign-in");
  await app.button("Sign in").click();
  await app.section("Authorization");
  await expect(app.button("Sign out")).toBeVisible();
  await audit(page, "authorization");
  await app.section("Doctor");
  await expect(app.button("Copy report")).toBeVisible();
  await audit(page, "doctor");

  await app.open("example/index.html");
  await app.button("Run").first().click();
  await expect(app.result.first()).toContainText("OK");
  await audit(page, "embed");
});

test("axe passes calls, a server's questions and the log", async ({ app, page }) => {
  await app.openDemo();
  await app.pick("schedule_observation");
  await audit(page, "rich form");
  for (const tool of ["book_visit", "write_caption"]) {
    await app.call(tool);
    await expect(app.question).toBeVisible();
    await audit(page, `question of ${tool}`);
    await app.question.getByRole("button", { name: /^(Decline|Reject)/ }).click();
    await expect(app.button("Run")).toBeFocused();
  }
  await app.call("search_catalog");
  await expect(app.result).toContainText("OK");
  await app.run();
  await app.button("Show this exchange in the log").click();
  await expect(app.button("Close the detail")).toBeVisible();
  await audit(page, "result and detail");
  await app.button("Close the detail").click();
  for (const name of ["Copy this call as code", "Embed this call", "Export the log"])
    await auditDialog(app, command(page, name), name);

  for (const [section, action, view] of [
    ["Resources", "Read", "Sequence"],
    ["Prompts", "Run", "Statistics"],
  ]) {
    await app.button(view).click();
    await app.section(section);
    await app.button(action).click();
    await expect(app.result.getByRole("status").first()).toContainText(/OK|Error/);
    await audit(page, `${section} and ${view}`);
  }
  await page.setViewportSize({ width: 390, height: 800 });
  await app.button("Table").click();
  await app.section("Tools");
  await app.pick("schedule_observation");
  await expect(app.button("Run")).toBeInViewport();
  await audit(page, "narrow");
});

test("axe passes the other sections, a trace and its replay", async ({ app, page }) => {
  await app.openDemo();
  for (const [section, action, outcome] of [
    ["Templates", undefined, "No result yet"],
    ["Skills", "Verify all files of the skill", "All passed"],
    ["Console", "Send", "OK"],
    ["Check", undefined, /passed/i],
    ["Scenarios", "Generate a scenario", "get_forecast"],
    ["Load", undefined, "Start"],
    ["Server", undefined, "Instructions"],
  ]) {
    await app.section(section);
    if (action) await command(page, action).click();
    await expect(page.getByRole("tabpanel", { name: section })).toContainText(outcome);
    await audit(page, section);
  }

  await app.button("Traces").click();
  await page.locator("dialog input[type=file]").setInputFiles("e2e/samples/trace-v1.mcp.jsonl");
  await expect(app.button("Replay")).toBeVisible();
  await app.section("Compare");
  await page.getByRole("tabpanel", { name: "compare" }).getByRole("checkbox").check();
  await expect(page.getByRole("table").first()).toBeVisible();
  await audit(page, "trace and compare");
  await auditDialog(app, app.button("Re-run against…"), "re-run");
  await app.button("Replay").click();
  await expect(app.button("Run")).toBeEnabled();
  await audit(page, "replay");
});

test("axe passes the pane around an MCP App", async ({ app, page, started }) => {
  await app.connect((await started(startPublishedApp("basic-react"))).url);
  await app.run();
  await expect(page.frameLocator("iframe").frameLocator("iframe").getByText("Get Server Time")).toBeVisible();
  await audit(page, "app");
});
