import { startMock, text } from "./servers/mock";
import { expect, test } from "./support/app";

async function tabTo(page, target) {
  await expect(target).toBeVisible();
  for (let presses = 0; presses < 40 && !(await target.evaluate((element) => element.matches(":focus"))); presses++)
    await page.keyboard.press("Tab");
  await expect(target).toBeFocused();
}

test("the main job is done by keyboard alone, and the focus is never lost", async ({ app, page, started }) => {
  const { keyboard } = page;
  const inputSchema = { type: "object", properties: { name: { type: "string" } } };
  const server = await started(
    startMock({
      tools: ["wave", "greet"].map((name) => ({ name, inputSchema })),
      results: { greet: ({ params }) => text(`Hello ${params.arguments.name}`) },
    }),
  );

  await app.open();
  await expect(app.address).toBeFocused();
  await keyboard.type(server.url);
  await tabTo(page, app.button("Settings"));
  await keyboard.press("Enter");
  await tabTo(page, app.button("Done"));
  await keyboard.press("Enter");
  await expect(app.button("Settings")).toBeFocused();
  await tabTo(page, app.button("Connect"));
  await keyboard.press("Enter");
  await expect(app.button("Disconnect")).toBeFocused();

  await tabTo(page, page.getByRole("listbox"));
  await keyboard.press("ArrowDown");
  await expect(page.getByRole("heading", { name: "greet" })).toBeVisible();
  await tabTo(page, app.field("name"));
  await keyboard.type("Ada");
  await keyboard.press("Control+Enter");
  await expect(app.result).toContainText("Hello Ada");
  await tabTo(page, app.button("Show this exchange in the log"));
  await keyboard.press("Enter");
  await expect(app.log.getByRole("tabpanel")).toContainText("Hello Ada");
  await tabTo(page, app.button("Close the detail"));
  await keyboard.press("Enter");
  await expect(app.log.getByRole("grid")).toBeFocused();

  for (const name of ["Go to Scenarios", "Generate a scenario"]) {
    await keyboard.press("Control+k");
    await expect(page.getByRole("combobox", { name: "Commands" })).toBeFocused();
    await keyboard.type(name);
    await keyboard.press("Enter");
    await expect(app.button("Generate")).toBeVisible();
  }
  await expect(page.getByRole("tabpanel", { name: "scenarios" })).toContainText("greet");
});

test("a button that goes away hands the focus to its neighbour, and a busy one keeps it", async ({ app, page }) => {
  await app.open();
  await app.button("Try the demo").press("Enter");
  await expect(app.status).toContainText("Connected");
  await expect(app.address).toBeFocused();

  await app.pick("schedule_observation");
  const exposures = page.getByRole("group", { name: "exposures", exact: true });
  await app.button("Add item", exposures).press("Enter");
  await app.button("Remove", exposures).press("Enter");
  await expect(app.button("Add item", exposures)).toBeFocused();

  await app.button("List again").press("Enter");
  await expect(app.rows("tools/list")).toHaveCount(2);
  await expect(app.button("List again")).toBeFocused();

  await app.button("Settings").press("Enter");
  await app.button("Add header").press("Enter");
  await expect(app.field("Name of header 1")).toBeFocused();
  await app.button("Remove header 1").press("Enter");
  await expect(app.button("Add header")).toBeFocused();
});

for (const width of [1440, 390])
  test(`at ${width} px nothing covers the focus in a long form, and the log opens and closes`, async ({
    app,
    page,
  }) => {
    await page.setViewportSize({ width, height: 800 });
    await app.openDemo();
    await app.pick("schedule_observation");
    await app.field("target").focus();
    const focused = () =>
      page.evaluate(() => {
        const element = document.activeElement;
        const { x, y, width, height } = element.getBoundingClientRect();
        const name = element.ariaLabel ?? element.textContent;
        return { name, isOnTop: element.contains(document.elementFromPoint(x + width / 2, y + height / 2)) };
      });
    while ((await focused()).name !== "Run") {
      await page.keyboard.press("Tab");
      expect(await focused()).toMatchObject({ isOnTop: true });
    }

    await app.button("Sequence").press("Enter");
    const diagram = app.log.getByRole("listbox");
    await tabTo(page, diagram);
    await page.keyboard.press("End");
    await expect(app.button("Close the detail")).toBeVisible();
    await page.keyboard.press("Escape");
    await expect(diagram).toBeFocused();
  });
