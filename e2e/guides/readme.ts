import { expect, test } from "../support/app";
import { picture } from "./reader";

test.use({ viewport: { width: 1366, height: 768 } });

test("the README's picture", async ({ app, page }) => {
  await app.openDemo();
  await app.button("End the tour").click();
  await app.call("get_forecast");
  await expect(app.result).toContainText("cloud");
  await app.call("describe_object", { name: "Pluto" });
  await expect(app.result).toContainText("No object");
  await app.field("name").fill("Orion Nebula");
  await app.run();
  await expect(app.result).toContainText("Orion");
  await page.getByRole("searchbox", { name: "Search tools" }).clear();
  await app.rows("Orion").click();
  await picture(page, "loupe");
});
