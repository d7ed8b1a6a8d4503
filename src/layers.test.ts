import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";

const LAYERS = ["core", "demo", "ui", "embed", "node"];
const MAY_IMPORT = {
  core: [],
  demo: ["core"],
  ui: ["core", "demo", "react"],
  embed: ["core", "demo", "ui", "react"],
  node: ["core", "demo", "node:fs"],
};

test("the linter refuses each import that points the wrong way, and no other", () => {
  const folder = mkdtempSync(join(tmpdir(), "loupe-layers-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  copyFileSync(".oxlintrc.json", join(folder, ".oxlintrc.json"));
  const wrong = [];
  for (const from of LAYERS) {
    mkdirSync(join(folder, "src", from), { recursive: true });
    for (const to of [...LAYERS, "react", "node:fs"].filter((other) => other !== from)) {
      const file = `src/${from}/${to.replace(":", "-")}.ts`;
      writeFileSync(join(folder, file), `export { x } from "${LAYERS.includes(to) ? `../${to}/x` : to}";\n`);
      if (!MAY_IMPORT[from].includes(to)) wrong.push(file);
    }
  }
  const linter = resolve("node_modules/oxlint/bin/oxlint");
  const { stdout } = spawnSync(process.execPath, [linter, "-f", "json"], { cwd: folder, encoding: "utf8" });
  const refused = JSON.parse(stdout).diagnostics.filter(({ code }) => code.includes("no-restricted-imports"));
  expect(refused.map(({ filename }) => filename).sort()).toEqual(wrong.sort());
});
