import { networkInterfaces } from "node:os";
import { join } from "node:path";
import { expect, test } from "../support/app";
import { startLoupe } from "../support/bridge";

/** Runs an example App of the MCP Apps project with the command. `check` looks for what only a working view shows. */
function testApp(name, check, prepare = async (_fixtures) => ({ args: [], run: (app) => app.run() })) {
  test(`the view of server-${name} works`, async ({ app, page, started, folder }) => {
    expect(Object.keys(networkInterfaces())).toEqual(["lo"]);
    const script = join(import.meta.dirname, `node_modules/@modelcontextprotocol/server-${name}/dist/index.js`);
    const { args, run } = await prepare({ page, folder });
    const target = ["--", process.execPath, script, "--stdio", ...args];
    await page.goto((await started(startLoupe(target, { cwd: folder, env: { HOME: folder } }))).link);
    await run(app);
    await check(app.view(), app);
    await expect(app.result.locator('[data-finding^="apps/"]')).toHaveCount(0);
    // A view that polls would outlive its server.
    await page.goto("about:blank");
  });
}

const shows = (text) => (view) => expect(view.locator("body")).toContainText(text);

testApp("cohort-heatmap", shows(/M11.*\d{4}/));
testApp("scenario-modeler", shows("Bootstrapped Growth"));
testApp("system-monitor", shows(/GB \/ [\d.]+ GB/));

testApp("threejs", async (view, app) => {
  await expect(view.locator("canvas")).toBeVisible();
  await app.page.getByText(/^The view's own tools/).click();
  await app.field("Tool of the view").selectOption("get-scene-info");
  await app.button("Call in the view").click();
  await expect(app.result).toContainText(/error: null.*isRendering: true/);
});

testApp("debug", async (view, app) => {
  await expect(view.locator("#event-log")).toContainText("ontoolresult");
  await app.button("Reload the view").click();
  await app.field("Filter").fill("channel:app method:ui/resource-teardown");
  await expect(app.rows("ui/resource-teardown")).toContainText("ok");
});

testApp("pdf", shows("A page to read"), async ({ page, folder }) => {
  const path = join(folder, "page.pdf");
  await page.setContent("<h1>A page to read</h1>");
  await page.pdf({ path });
  return { args: [path], run: (app) => app.call("display_pdf", { url: path }) };
});
