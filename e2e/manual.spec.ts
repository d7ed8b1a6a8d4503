import { loupe } from "../dist/cli/server.js";
import { expect, test } from "./support/app";
import { audit } from "./support/audit";
import { startLoupe } from "./support/bridge";
import { listen } from "./support/listen";

test("Help opens the manual from a static host, the command and a server's own origin", async ({
  app,
  page,
  started,
}) => {
  const handler = loupe();
  const own = await started(listen((req, res) => handler(req, res)));
  const command = await started(startLoupe());
  for (const url of [app.url, command.link, `${own.url}/loupe/`]) {
    await page.goto(url);
    if (url === app.url) await expect(app.button("Read the manual")).toBeVisible();
    const [manual] = await Promise.all([page.waitForEvent("popup"), app.button("Help").click()]);
    await expect(manual.getByRole("heading", { level: 1 })).toHaveText("Getting started");
    await expect(manual.getByRole("main").getByRole("img")).not.toHaveJSProperty("naturalWidth", 0);
    await expect(manual.getByRole("navigation")).toHaveCSS("position", "fixed");
    await expect(app.button("Copy", manual).first()).toBeVisible();
    expect((await page.request.get(new URL(".", manual.url()).href)).ok()).toBe(true);
    await manual.close();
  }
});

test("on a phone the manual has a menu, and a page with tables fits the screen", async ({ app, page }) => {
  await page.setViewportSize({ width: 390, height: 800 });
  await app.open("manual/index.html");
  await app.button("Contents").click();
  await page.getByRole("navigation").getByRole("link", { name: "Guard a server in CI" }).click();
  await expect(page.getByRole("table")).toBeVisible();
  await expect(page.locator("html")).toHaveJSProperty("scrollWidth", 390);
  await audit(page, "a guide");
});
