import config from "../../playwright.config";

export default {
  ...config,
  projects: undefined,
  testDir: ".",
  testMatch: "*.browser.ts",
  outputDir: "../../test-results/external",
};
