import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { startPublishedApp } from "../servers/apps";
import { startMock, text } from "../servers/mock";
import { expect, test } from "../support/app";
import { serveDist } from "../support/static";
import { filesOfRecipe } from "./recipe";
import { morePage, visit } from "./visit";

// Below this folder, so that the site finds VitePress.
const SITE = resolve("e2e/sites/.cache/site");
const BASE = "/tools/insp/";
const SETTINGS = `base: "${BASE}", themeConfig: { search: { provider: "local" }, sidebar: [{ text: "More", link: "/more" }] },`;

test("the VitePress recipe works under a sub-path, built and in the dev server", async ({ app, page, started }) => {
  const greeter = await started(
    startMock({
      tools: [{ name: "greet", inputSchema: { type: "object", properties: { name: { type: "string" } } } }],
      session: true,
      results: { greet: ({ params }) => text(`Hello ${params.arguments.name}`) },
    }),
  );
  const appServer = await started(startPublishedApp("basic-react"));
  const files = {
    ...filesOfRecipe("VitePress"),
    "package.json": '{ "type": "module" }',
    "public/observatory.mcp.jsonl": readFileSync("public/example/observatory.mcp.jsonl"),
    "more.md": morePage({ trace: `${BASE}observatory.mcp.jsonl`, greeter: greeter.url, appServer: appServer.url }),
  };
  files[".vitepress/config.js"] = files[".vitepress/config.js"].replace("export default {", `$& ${SETTINGS}`);
  rmSync(SITE, { recursive: true, force: true });
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(SITE, path)), { recursive: true });
    writeFileSync(join(SITE, path), content);
  }
  const install = ["install", "--no-audit", "--no-fund", "--prefer-offline", resolve(".cache/mcp-loupe.tgz")];
  execFileSync("npm", install, { cwd: SITE, stdio: "pipe" });

  const { build, createServer } = await import("vitepress");
  const visitAt = (root, runsApps) =>
    visit(
      { app, page },
      { url: `${root}forecast.html`, themeSwitch: page.getByRole("switch").first(), greeter, runsApps },
    );
  await build(SITE);
  await visitAt((await started(serveDist(join(SITE, ".vitepress/dist")))).url);
  // Outside a text box, the key is the site's.
  await page.keyboard.press("/");
  await expect(page.locator(".VPLocalSearchBox")).toBeVisible();

  // Building has set it to production, which silences Vue's warnings.
  process.env.NODE_ENV = "development";
  const dev = await (await createServer(SITE, { host: "127.0.0.1", port: 0 })).listen();
  await started({ stop: () => dev.close() });
  // The dev server answers every .html path with its own page, so an App has no sandbox there.
  await visitAt(dev.resolvedUrls.local[0], false);
});
