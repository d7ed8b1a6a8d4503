import { readFileSync } from "node:fs";
import { expect, test } from "./support/app";

/** All that release 0.1.0 kept in a browser after somebody had used it. That build wrote it: do not edit it. */
const STORED = JSON.parse(readFileSync("e2e/samples/browser-0.1.0.json", "utf8"));

test.use({
  storageState: ({ site }, provide) =>
    provide({ cookies: [], origins: [{ origin: new URL(site.url).origin, ...STORED }] }),
});

test("the servers, calls, scenario and recording of release 0.1.0 open whole", async ({ app, page }) => {
  await app.open();
  await expect(app.address).toHaveValue("http://localhost:3000/mcp");
  await app.settings(() => expect(app.field("Token")).toHaveValue("sample-token"));

  await page.getByRole("navigation", { name: "Servers" }).getByText("Thistle Ridge").click();
  await app.button("Connect").click();
  await expect(page.getByRole("region", { name: "Changes since last time" })).toContainText("survey_sky");
  await app.pick("search_catalog");
  await expect(app.field("limit")).toHaveValue("3");
  await app.button("Two objects").click();
  await expect(app.field("limit")).toHaveValue("2");
  await app.section("Scenarios");
  await app.run();
  await expect(page.getByRole("region", { name: "Steps" })).toContainText("Passed");

  await app.button("Traces").click();
  const recordings = page.getByRole("list", { name: "Recordings" }).getByRole("listitem");
  await recordings.filter({ hasText: "18 events" }).last().getByRole("button").first().click();
  await expect(page.getByRole("status", { name: "Trace" })).toContainText("Recorded");
  await app.button("Export", app.log).click();
  const saving = page.waitForEvent("download");
  await page.getByRole("button", { name: /^Download \d/ }).click();
  const exported = readFileSync(await (await saving).path(), "utf8");
  const { records } = STORED.indexedDB[0].stores.find(({ name }) => name === "chunks");
  expect(exported.slice(exported.indexOf("\n") + 1)).toBe(records.map(({ value }) => value).join(""));
});
