import config from "../../playwright.config";

export default {
  ...config,
  testDir: ".",
  testMatch: "*.engine.ts",
  outputDir: "../../test-results/engines",
  // Each worker starts a browser, so one engine's tests stay together.
  fullyParallel: false,
  workers: 2,
  projects: [
    { name: "webkit", workers: 1 },
    { name: "firefox", workers: 1 },
    { name: "chromium", testMatch: "cors.engine.ts" },
  ],
};
