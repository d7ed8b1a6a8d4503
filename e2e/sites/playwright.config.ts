import config from "../../playwright.config";

export default {
  ...config,
  projects: undefined,
  testDir: ".",
  testMatch: "*.site.ts",
  outputDir: "../../test-results/sites",
};
