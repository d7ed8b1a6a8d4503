import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startModernServer } from "../servers/modern";
import { expect, test } from "../support/app";
import { startGo, startStarlette } from "./programs";

const page = readFileSync("docs/reference/publishing.md", "utf8");
const documented = (language) => new RegExp(`^\`\`\`${language}\n(.*)`, "m").exec(page)[1];

for (const [language, start] of Object.entries({ python: startStarlette, go: startGo })) {
  test(`the documented ${language} line serves the inspector and the reference`, async ({ app, started, folder }) => {
    cpSync("dist", join(folder, "loupe"), { recursive: true });
    for (const name of ["index.html", "reference.html"]) {
      const path = join(folder, "loupe", name);
      writeFileSync(path, readFileSync(path, "utf8").replace("<head>", `<head>${documented("html")}`));
    }
    const upstream = await started(startModernServer());
    const { url } = await started(start(folder, new URL(upstream.url).origin, documented(language)));

    await app.page.goto(`${url}/loupe`);
    await app.call("echo", { message: "hoot" });
    await expect(app.result).toContainText("hoot");
    await app.page.goto(`${url}/loupe/reference.html`);
    await expect(app.page.locator("#tool-echo").getByRole("table").first()).toContainText("message");
  });
}
