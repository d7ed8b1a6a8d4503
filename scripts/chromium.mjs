import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const BROWSERS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome.exe"];
const SHELL = "chromium-headless-shell";

/**
 * The browser named by CHROMIUM_PATH or found on PATH. Undefined leaves the choice to Playwright. The headless shell
 * comes first unless `whole` is set, since the whole browser spends about two seconds of CPU on each new window.
 */
export function findChromium({ whole = false } = {}) {
  if (process.env.CHROMIUM_PATH) return process.env.CHROMIUM_PATH;
  const folders = (process.env.PATH ?? "").split(delimiter);
  const names = whole ? [...BROWSERS, SHELL] : [SHELL, ...BROWSERS];
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}
