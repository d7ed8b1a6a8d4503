import config from "../../playwright.config";

export default {
  ...config,
  projects: undefined,
  testDir: ".",
  testMatch: "*.published.ts",
  outputDir: "../../test-results/published",
};
