import { readFileSync } from "node:fs";
import { build } from "vite";
import { App, expect, test } from "./support/app";
import { serveDist } from "./support/static";

const LINES = /PAGE_FEATURES = \[([^\]]*)\]/.exec(readFileSync("src/ui/page-features.ts", "utf8"))[1].match(/\w+/g);

/** One build for all cases: the link says which lines of the list to keep. */
const chooseByLink = {
  name: "choose-features",
  transform: (code, id) =>
    id.endsWith("ui/engine.ts")
      ? code.replace("= PAGE_FEATURES", `= PAGE_FEATURES.filter((_, line) => location.hash[line + 1] === "1")`)
      : undefined,
};

test("the page works without any one of its features, and without all of them", async ({
  app,
  page,
  folder,
  started,
}) => {
  test.slow();
  await build({ logLevel: "error", plugins: [chooseByLink], build: { outDir: folder, minify: false } });
  const { url } = await started(serveDist(folder));
  const sections = page.getByRole("tablist", { name: "Sections" }).getByRole("tab");

  for (const without of [...LINES, "all"])
    await test.step(`without ${without}`, async () => {
      const kept = LINES.map((line) => Number(line !== without && without !== "all")).join("");
      await page.goto("about:blank");
      await new App(page, `${url}#${kept}`).openDemo();
      await app.run();
      await expect(app.result.getByRole("status")).toContainText("OK");
      await app.button("Show this exchange in the log").click();
      await expect(page.getByRole("group", { name: "Exchange" })).toContainText("tools/call");
      await expect(sections.filter({ hasText: "Console" })).toHaveCount(
        without === "rawConsole" || without === "all" ? 0 : 1,
      );
      await expect(app.finding("loupe/unexpected")).toHaveCount(0);
      await page.evaluate(() => localStorage.clear());
    });
  await expect(sections).toHaveText([/^Tools/, /^Resources/, /^Templates/, /^Prompts/, "Server"]);
});
