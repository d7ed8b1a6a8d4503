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
  await expect(page.getByRole("checkbox", { name: /^tool_/ })).toHaveCount(50);
  await app.button("Show more (250 left)").click();
  await expect(page.getByRole("checkbox", { name: /^tool_/ })).toHaveCount(250);
});

test("long lists of choices and of tools stay within what the page can draw", async ({ app, page, started }) => {
  const code = { enum: Array.from({ length: 5000 }, (_, index) => `code-${index}`) };
  const tools = Array.from({ length: 1200 }, (_, index) => ({
    name: `tool_${index}`,
    annotations: { readOnlyHint: true },
    inputSchema: { type: "object", properties: index === 0 ? { code } : {} },
  }));
  const server = await started(startMock({ tools }));
  await app.connect(server.url);
  await expect(app.field("code").getByRole("option").last()).toHaveText(/^And 4,000 more/);
  await app.field("Find a choice").fill("4321");
  await app.field("code").selectOption("code-4321");
  await app.field("Find a choice").fill("");
  await app.run();
  await expect.poll(server.wires).toEqual(['{"code":"code-4321"}']);

  await app.section("Scenarios");
  await app.button("Generate").click();
  await expect(page.getByText(/Added 1,001 steps.*at most 1,000/)).toBeVisible();
  await expect(app.button("Show more (801 left)")).toBeVisible();
  await expect(page.locator(".monaco-editor")).toContainText("List the tools");
});

test("a link with a long URI is a link", async ({ app, started }) => {
  const link = { type: "resource_link", name: "report", uri: `store://report?signed=${"a".repeat(3000)}` };
  const tools = [{ name: "report", inputSchema: { type: "object" } }];
  await app.connect((await started(startMock({ tools, results: { report: { content: [link] } } }))).url);
  await app.run();
  await expect(app.result.getByRole("button", { name: /^Read store:/ })).toBeVisible();
});

test("on a phone, a server's question covers nothing of the panes", async ({ app, page }) => {
  await page.setViewportSize({ width: 390, height: 800 });
  await app.openDemo();
  await app.call("book_visit");
  await expect(app.button("Accept", app.question)).toBeInViewport();
  const [panes, question] = [await page.getByRole("tabpanel").boundingBox(), await app.question.boundingBox()];
  expect(panes.height).toBeGreaterThan(100);
  expect(panes.y + panes.height).toBeLessThanOrEqual(question.y + 1);
});

test("a result's header is one line, and on a phone an open row gives way to a section", async ({ app, page }) => {
  await page.setViewportSize({ width: 1366, height: 768 });
  await app.openDemo();
  await expect(page.getByText("Fresh for 60 min · public")).toBeVisible();
  await app.run();
  await expect(app.result).toContainText("The sky tonight");
  await app.run();
  await expect(app.button("Compare with an earlier result")).toBeVisible();
  expect((await app.result.locator("header").first().boundingBox()).height).toBe(40);
  const facts = app.result.getByText(/tokens$/);
  await facts.hover();
  await expect(facts).toHaveAttribute("title", /B · .*tokens$/);

  await app.button("Show this exchange in the log").click();
  await app.section("Prompts");
  await expect(app.button("Close the detail")).toBeVisible();
  await page.setViewportSize({ width: 390, height: 800 });
  await expect(app.button("Dock the log at the right")).toBeHidden();
  await app.section("Tools");
  await expect(app.button("Close the detail")).toBeHidden();
});
