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

/** Runs in the page: where a click reaches this element, if anywhere. */
function aimAt(element) {
  if (!element) return null;
  element.scrollIntoView({ block: "nearest" });
  const { left, top, width, height } = element.getBoundingClientRect();
  // The middle of an editor's lines may be scrolled out of sight.
  const x = Math.round(left + Math.min(width / 2, 40));
  const y = Math.round(top + Math.min(height / 2, 14));
  return element.contains(element.getRootNode().elementFromPoint(x, y)) ? { x, y } : null;
}

/** Runs in the page: stops the next click if the element has moved away meanwhile. `hasMissed()` then tells. */
function guardClick(element) {
  let missed = false;
  function guard(event) {
    missed ||= !event.composedPath().includes(element);
    if (!missed) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  }
  addEventListener("click", guard, true);
  window.hasMissed = () => {
    removeEventListener("click", guard, true);
    return missed;
  };
}

/** Somebody with a mouse and a keyboard. WebDriver's own click on an element can crash WebKit's driver. */
export class User {
  constructor(readonly driver) {}

  open(url) {
    return this.driver.get(url);
  }

  evaluate(code, ...values) {
    return this.driver.executeScript(code, ...values);
  }

  /** Runs code in the page on the first element that matches, or on undefined. */
  private onElement(code, selector, name = "") {
    return this.evaluate(`return (${String(code)})((${String(search)})(...arguments)[0])`, selector, name);
  }

  private async waitFor(code, selector, name = "") {
    let outcome;
    const attempt = async () => (outcome = await this.onElement(code, selector, name));
    await expect.poll(attempt, { message: `${selector} ${name}`, intervals: [50] }).toBeTruthy();
    return outcome;
  }

  async click(name, selector = "button:enabled, [role=tab], [role=option]") {
    do {
      const { x, y } = await this.waitFor(aimAt, selector, name);
      await this.onElement(guardClick, selector, name);
      await this.driver.actions().move({ x, y, duration: 0 }).press().release().perform();
    } while (await this.evaluate(() => window.hasMissed()));
  }

  async fill(name, text) {
    await this.click(name, "input, textarea");
    await this.pressControl("a");
    await this.type(text);
  }

  /** Types where the focus is. */
  type(text) {
    return this.driver.actions().sendKeys(text).perform();
  }

  pressControl(key) {
    return this.driver.actions().keyDown(Key.CONTROL).sendKeys(key).keyUp(Key.CONTROL).perform();
  }

  async sees(text, selector = "body") {
    const read = `return (${String(search)})(arguments[0]).map((element) => element.innerText).join("\\n")`;
    await expect.poll(() => this.evaluate(read, selector), { intervals: [100] }).toContain(text);
  }

  async connect(address) {
    await this.fill("Server URL", address + Key.ENTER);
  }

  /** Does something inside the sandbox of an MCP App. */
  async inView(act) {
    for (const selector of [`iframe[title="The tool's view"]`, "iframe"])
      await this.driver.switchTo().frame(await this.waitFor((frame) => frame, selector));
    await act();
    await this.driver.switchTo().defaultContent();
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
