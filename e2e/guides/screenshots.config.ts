// npm run screenshots: follows the guides, and saves what they show in docs/images.
import { defineConfig } from "@playwright/test";
import tests from "../../playwright.config";

export default defineConfig({
  testDir: ".",
  testMatch: ["guides.spec.ts", "readme.ts"],
  outputDir: "../../test-results/screenshots",
  metadata: { screenshots: true },
  workers: 1,
  timeout: tests.timeout,
  expect: tests.expect,
  use: { ...tests.use, viewport: { width: 1200, height: 760 }, deviceScaleFactor: 1.25 },
});
