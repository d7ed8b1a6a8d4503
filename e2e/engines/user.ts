import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Key } from "selenium-webdriver";
import { expect, test as base } from "../support/fixtures";
import { startBrowser } from "./drivers";

/** Runs in the page: what matches the selector and is drawn, shadow trees included. With a name, only what has it. */
function search(selector, name) {
  const within = (root) => [
    ...root.querySelectorAll(selector),
    ...[...root.querySelectorAll("*")].flatMap(({ shadowRoot }) => (shadowRoot ? within(shadowRoot) : [])),
  ];
  const labels = (element) => [element, ...(element.labels ?? []), ...(element.ariaLabelledByElements ?? [])];
  const names = (element) => [element.ariaLabel, ...labels(element).map((label) => label.innerText)];
  const isNamed = (element) => names(element).some((text) => text?.trim().startsWith(name));
  return within(document).filter((element) => element.checkVisibility() && (!name || isNamed(element)));
}

/** Somebody at a browser. Each action waits for its element, and tries again if the page redraws that. */
export class User {
  constructor(readonly driver) {}

  open(url) {
    return this.driver.get(url);
  }

  evaluate(code, argument?) {
    return this.driver.executeScript(code, argument);
  }

  private withElement(selector, name, act) {
    return expect(async () => {
      const [element] = await this.driver.executeScript(search, selector, name);
      if (!element) throw new Error(`There is no ${selector} ${name ?? ""}`);
      // WebKit's errors have a name and no message.
      await act(element).catch((error) => Promise.reject(new Error(String(error))));
    }).toPass({ intervals: [100], timeout: Number(process.env.WAIT ?? 20_000) });
  }

  click(name, selector = "button:enabled, [role=tab], [role=option], summary, a") {
    return this.withElement(selector, name, (element) => element.click());
  }

  fill(name, text) {
    return this.withElement("input, textarea", name, async (field) => {
await this.evaluate((element) => element.select(), field);
await field.sendKeys(text);
});
  }

  /** Types where the focus is. */
  type(text) {
    return this.driver.actions().sendKeys(text).perform();
  }

  pressControl(key) {
    return this.driver.actions().keyDown(Key.CONTROL).sendKeys(key).keyUp(Key.CONTROL).perform();
  }

  async sees(text, selector = "body") {
    const read = `return (${search})(arguments[0]).map((element) => element.innerText).join("\\n")`;
    await expect.poll(() => this.evaluate(read, selector), { intervals: [100] }).toContain(text);
  }

  async connect(address) {
    await this.fill("Server URL", address);
    await this.click("Connect");
  }

  /** Does something inside the sandbox of an MCP App. */
  async inView(act) {
    const enter = (selector) => this.withElement(selector, "", (frame) => this.driver.switchTo().frame(frame));
    await enter(`iframe[title="The tool's view"]`);
    await enter("iframe");
    const outcome = await act();
    await this.driver.switchTo().defaultContent();
    return outcome;
  }
}

export const test = base.extend({
  driver: [
    // oxlint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
    async ({}, provide, { project }) => {
      if (project.name === "chromium") return provide(undefined);
      const home = mkdtempSync(join(tmpdir(), "loupe-"));
      const driver = await startBrowser(project.name, home);
      await provide(driver);
      await driver.quit();
      rmSync(home, { recursive: true, force: true, maxRetries: 5 });
    },
    { scope: "worker", timeout: 90_000 },
  ],

  user: ({ driver }, provide) => provide(new User(driver)),
});

export { expect };
