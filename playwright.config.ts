import { defineConfig } from "@playwright/test";
import { findChromium } from "./scripts/chromium.mjs";

/** These go through every fault, limit, screen, guide or provider. `.ci/run` has the time for them, and `npm test` does not. */
const SWEEPS =
  /\/(accessibility|app-views|cli-login|doctor|edit-loop|everything|faults|features|gateways|guides|hardening|limits|oauth-enterprise|oauth-providers)\.spec\.ts$/;

export default defineConfig({
  testDir: "e2e",
  testMatch: "*.spec.ts",
  projects: [
    { name: "main", testIgnore: SWEEPS },
    { name: "sweeps", testMatch: SWEEPS },
  ],
  fullyParallel: true,
  workers: 3,
  forbidOnly: Boolean(process.env.CI),
  timeout: 90_000,
  expect: { timeout: 20_000 },
  reporter: "list",
  use: {
    viewport: { width: 1440, height: 900 },
    launchOptions: { executablePath: findChromium(), args: ["--disable-background-networking", "--disable-quic"] },
  },
});
