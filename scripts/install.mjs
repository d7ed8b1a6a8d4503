// Installs what is missing, so that `npm start` and `npm test` work alone in a fresh clone.
import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { findChromium } from "./chromium.mjs";

const run = (command) => spawnSync(command, { shell: true, stdio: "inherit" }).status === 0;
const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function fail(message) {
  console.error(message);
  process.exit(1);
}

async function installChromium() {
  const { chromium } = await import("@playwright/test");
  if (existsSync(chromium.executablePath())) return true;
  const canUseApt = process.getuid?.() === 0 && existsSync("/usr/bin/apt-get");
  const apt = (name) => run(`apt-get install -y -qq --no-install-recommends fonts-liberation ${name}`);
  if (canUseApt && run("apt-get update -qq") && (apt("chromium-headless-shell") || apt("chromium"))) return true;
  return run("npx playwright install chromium");
}

// `prepare` mostly runs inside an install, whose work must be left alone. But a global install from git, or a pack in
// a fresh clone, gets there without the build tools.
const needed = process.argv.includes("--if-missing")
  ? !existsSync("node_modules/vite")
  : modified("node_modules/.package-lock.json") < modified("package-lock.json");
// Without scripts, so that `prepare` does not build what the caller is about to build.
const install = "npm ci --include=dev --ignore-scripts --global=false --dry-run=false";
if (needed && !run(install)) fail("The dependencies could not be installed.");

if (process.argv.includes("--chromium") && !findChromium() && !(await installChromium())) {
  fail("Chromium could not be installed. Install it, then put it on PATH or set CHROMIUM_PATH.");
}
