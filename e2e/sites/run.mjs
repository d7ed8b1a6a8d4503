// Builds a docs site from the tarball that scripts/check-package.mjs leaves, and tries it in a browser.
import { spawnSync } from "node:child_process";
import { installLocked } from "../../scripts/on-demand.mjs";

installLocked(import.meta.dirname);
const args = ["playwright", "test", "--config", "e2e/sites/playwright.config.ts", ...process.argv.slice(2)];
process.exit(spawnSync("npx", args, { cwd: new URL("../..", import.meta.url), stdio: "inherit" }).status ?? 1);
