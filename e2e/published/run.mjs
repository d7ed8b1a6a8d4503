// Runs the main job on published servers. Some of those report home, so all of it gets a network with only loopback.
import { installLocked } from "../../scripts/on-demand.mjs";
import { runWithOnlyLoopback } from "../../scripts/only-loopback.mjs";

installLocked(import.meta.dirname);
const command = ["npx", "playwright", "test", "--config", "e2e/published/playwright.config.ts"];
process.exit(runWithOnlyLoopback([...command, ...process.argv.slice(2)], { cwd: new URL("../..", import.meta.url) }));
