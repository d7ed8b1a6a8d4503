// Runs Loupe in WebKit and Firefox, which `.ci/programs` installs. Browsers report home, so they get only loopback.
import { runOnLoopback } from "../../scripts/loopback-only.mjs";
import { installLocked } from "../../scripts/on-demand.mjs";

installLocked(import.meta.dirname);
const display = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1440x1000x24"];
const tests = ["npx", "playwright", "test", "--config", "e2e/engines/playwright.config.ts"];
process.exit(runOnLoopback([...display, ...tests, ...process.argv.slice(2)]));
