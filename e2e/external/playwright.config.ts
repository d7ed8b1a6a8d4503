import config from "../../playwright.config";

export default { ...config, testDir: ".", testMatch: "*.browser.ts", outputDir: "../../test-results" };
