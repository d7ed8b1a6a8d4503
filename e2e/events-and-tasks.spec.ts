import { startModernServer } from "./servers/modern";
import { sdkEvents } from "./servers/modern-events";
import { expect, test } from "./support/app";

const feedOf = (page) => page.getByRole("region", { name: "Received events" });
const tasksOf = (page) => page.getByRole("list", { name: "Tasks" }).getByRole("listitem");

test("events are watched from a form, link to the log, and resume through a flood", async ({ app, page, started }) => {
  const { extension, emit } = sdkEvents({ kept: 2000 });
  await app.connect((await started(startModernServer({ extensions: [extension] }))).url);
  await app.section("Events");
  await app.field("from").fill("2");
  await app.button("Subscribe").click();
  const feed = feedOf(page);
  await expect(app.button("Copy the cursor")).toBeVisible();
  await emit(2);
  await feed.getByRole("option", { name: '{"n":2}' }).click();
  await expect(feed).toContainText("1 event");
  await app.button("Show this in the log").click();
  await expect(app.log.getByRole("row", { selected: true })).toContainText("notifications/events/event");

  await app.button("Stop").click();
  await emit(2010);
  await app.button("Resume").click();
  await expect(feed).toContainText("2,001 events");
  await expect(feed).toContainText("1 gap");
  await expect(feed.getByRole("option").first()).toContainText('{"n":2012}');
  expect(await feed.getByRole("option").count()).toBeLessThan(50);
});

test("a task is taken up after a reload, and its id is in no lasting storage", async ({ app, page, started }) => {
  const server = await started(startModernServer());
  await app.connect(server.url);
  await expect(page.getByRole("tab", { name: "Events" })).toBeHidden();
  await app.call("endless_job");
  await expect(app.result).toContainText("Working until cancelled");
  await app.call("job_with_input");
  await expect(app.question).toBeVisible();
  const kept = () => page.evaluate(() => Object.values(sessionStorage).join());
  await expect.poll(kept).toContain("job_with_input");
  const [id] = /[\da-f]{8}-[\da-f-]{27}/.exec(await kept());
  await expect.poll(() => page.evaluate(lastingStorage)).toContain("masked-task-2");
  expect(await page.evaluate(lastingStorage)).not.toContain(id);

  await page.reload();
  await app.connect(server.url);
  await app.section("Tasks");
  await expect(page.getByText("this browser tab has seen")).toBeVisible();
  await expect(tasksOf(page)).toContainText(["input_required", "working"]);
  await app.button("Take up").click();
  await app.field("name", app.question).fill("Ada");
  await app.button("Accept", app.question).click();
  const detail = page.getByRole("region", { name: "Task" });
  await expect(detail).toContainText("Job done for Ada");

  await app.button("Cancel", tasksOf(page).last()).click();
  await expect(tasksOf(page)).toContainText(["completed", "cancelled"]);
  expect(server.cancelled).toEqual(["endless_job"]);

  await app.field("Task id").fill("nothing");
  await app.button("Take up by id").click();
  await expect(detail).toContainText("Task not found");
});

/** Runs in the page. */
async function lastingStorage() {
  const settled = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  if ((await indexedDB.databases()).length === 0) return "";
  const database = await settled(indexedDB.open("mcp-loupe"));
  const chunks = await settled(database.transaction("chunks").objectStore("chunks").getAll());
  database.close();
  return JSON.stringify([Object.entries(localStorage), chunks]);
}

test("the demo's event and task show in the page, and again in its trace", async ({ app, page }) => {
  await app.openDemo();
  await app.section("Events");
  await app.button("Subscribe").click();
  await app.section("Tools");
  await app.call("survey_sky", { fields: "1" });
  await expect(app.result).toContainText("Surveyed 1 field");
  await app.section("Events");
  await expect(feedOf(page)).toContainText("constellation");

  await app.log.getByRole("button", { name: /^Export/ }).click();
  const saving = page.waitForEvent("download");
  await page.getByRole("button", { name: /^Download / }).click();
  const download = await saving;
  await app.open();
  await app.button("Traces").click();
  await page
    .getByRole("dialog")
    .locator("input[type=file]")
    .setInputFiles(await download.path());
  await app.pick("survey_sky");
  await expect(app.result).toContainText("Surveyed 1 field");
  await app.section("Tasks");
  await expect(page.getByRole("region", { name: "Task" })).toContainText("Surveyed 1 field");
  await app.section("Events");
  await expect(feedOf(page)).toContainText("constellation");
});
