// Runs Loupe in WebKit and Firefox, which `.ci/programs` installs. Browsers report home, so they get only loopback.
import { installLocked } from "../../scripts/on-demand.mjs";
import { runWithOnlyLoopback } from "../../scripts/only-loopback.mjs";

installLocked(import.meta.dirname);
// With process ids of their own, browsers that hang end with the run. Xvfb's parent may not be the first process.
const contained = ["unshare", "--pid", "--mount-proc", "--kill-child", "timeout", "--foreground", "1h"];
const display = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1440x1000x24"];
const tests = ["npx", "playwright", "test", "--config", "e2e/engines/playwright.config.ts", ...process.argv.slice(2)];
process.exit(runWithOnlyLoopback([...contained, ...display, ...tests], { cwd: new URL("../..", import.meta.url) }));
