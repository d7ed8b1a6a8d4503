import { startMock } from "./servers/mock";
import { expect, test } from "./support/app";

test("what was typed outlasts a change of width, of tool and of tab", async ({ app, page }) => {
  await app.openDemo();
  await app.field("Filter").fill("method:tools");
  await app.pick("search_catalog");
  await app.field("limit").fill("1e");
  await expect(page.getByText("Nothing can be sent until limit is valid JSON")).toBeVisible();

  await page.setViewportSize({ width: 390, height: 800 });
  await expect(app.result).not.toBeInViewport({ ratio: 1 });
  await expect(app.field("limit")).toBeFocused();

  await app.pick("get_forecast");
  await app.pick("search_catalog");
  await expect(app.field("limit")).toHaveValue("1e");

  for (let count = 0; count < 6; count++) await app.button("New tab").click();
  const tabs = page.getByRole("navigation", { name: "Servers" });
  await expect(tabs.locator("[aria-current=true]")).toBeInViewport({ ratio: 0.9 });
  await tabs.getByRole("button").first().click();
  await expect(app.field("limit")).toHaveValue("1e");
  await expect(app.field("Filter")).toHaveValue("method:tools");
  await expect(app.rows("tools/list")).toBeVisible();
});

test("the log stays at its end as its pane shrinks", async ({ app, page }) => {
  await app.openDemo();
  await app.run();
  await expect(app.rows("tools/call")).toBeInViewport();
  await page.setViewportSize({ width: 1440, height: 450 });
  await expect(app.rows("connecting")).not.toBeInViewport();
  await expect(app.rows("tools/call")).toBeInViewport();
});

test("a long list of tools to grade comes a page at a time", async ({ app, page, started }) => {
  const tools = Array.from({ length: 300 }, (_, index) => ({ name: `tool_${index}`, inputSchema: { type: "object" } }));
  await app.connect((await started(startMock({ tools }))).url);
  await app.section("Check");
  await page.getByText("Grade validation errors").click();
  await expect(page.getByRole("checkbox")).toHaveCount(50);
  await app.button("Show more (250 left)").click();
  await expect(page.getByRole("checkbox")).toHaveCount(250);
});
