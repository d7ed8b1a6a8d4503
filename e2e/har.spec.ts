import { startEverything } from "./servers/everything";
import { App, expect, test } from "./support/app";

test("a HAR that the browser recorded of a real session opens", async ({ app, page, browser }, info) => {
  const server = await startEverything("streamableHttp");
  const path = info.outputPath("session.har");
  const context = await browser.newContext({ recordHar: { path } });
  try {
    const recorded = new App(await context.newPage(), app.url);
    await recorded.connect(server.url);
    await recorded.call("echo", { message: "Grüße" });
    await expect(recorded.result).toContainText("Echo: Grüße");
  } finally {
    await context.close();
    await server.stop();
  }

  await app.open();
  await app.button("Traces").click();
  await page.getByRole("dialog").locator("input[type=file]").setInputFiles(path);
  await expect(app.finding("trace/left-out")).toBeVisible();
  await expect(app.rows("tools/call")).toContainText("echo");
});
