import { expect, test as base } from "./fixtures";

export const TESTING_SECTIONS = ["Check", "Compare", "Scenarios", "Evals", "Load"];

/** The page as a user sees it, by accessible names. */
export class App {
  constructor(page, url) {
    this.page = page;
    this.url = url;
    this.result = page.getByRole("region", { name: "Result" });
    this.log = page.getByRole("region", { name: "Log" });
    this.status = page.getByRole("status", { name: "Connection" });
    this.address = page.getByRole("textbox", { name: "Server URL" });
    this.question = page.getByRole("dialog", { name: "Request from the server" });
  }

  button(name, within = this.page) {
    return within.getByRole("button", { name, exact: true });
  }

  field(name, within = this.page) {
    return within.getByLabel(name, { exact: true });
  }

  finding(id, within = this.page) {
    return within.locator(`[data-finding="${id}"]`);
  }

  rows(text = "") {
    return this.log.getByRole("row").filter({ hasText: text });
  }

  open(query = "") {
    return this.page.goto(this.url + query);
  }

  /** Inside the sandbox of an MCP App. */
  view(within = this.page) {
    return within.frameLocator(`iframe[title="The tool's view"]`).frameLocator("iframe");
  }

  /** Presses Connect, without waiting for how it goes. */
  async tryConnect(address) {
    if (this.page.url() === "about:blank") await this.open();
    await this.address.fill(address);
    await this.button("Connect").click();
  }

  async connect(address) {
    await this.tryConnect(address);
    await expect(this.status).toContainText("Connected");
  }

  async openDemo() {
    await this.open();
    await this.button("Try the demo").click();
    await expect(this.status).toContainText("Connected");
  }

  /** Opens the settings, lets `edit` change them, and closes them. */
  async settings(edit, page = "Connection") {
    if (this.page.url() === "about:blank") await this.open();
    await this.button("Settings").click();
    const dialog = this.page.getByRole("dialog", { name: "Server settings" });
    await dialog.getByRole("tab", { name: page }).click();
    await edit(dialog);
    await this.button("Done", dialog).click();
  }

  async section(name) {
    const open = (row, tab) => this.page.getByRole("tablist", { name: row }).getByRole("tab", { name: tab }).click();
    if (!TESTING_SECTIONS.includes(name)) return open("Sections", name);
    await open("Sections", "Test");
    await open("Ways to test", name);
  }

  /** Selects an item of the list on screen. */
  async pick(name) {
    await this.page.getByRole("searchbox", { name: /^Search (tools|resources|templates|prompts|skills)/ }).fill(name);
    await this.page.getByRole("listbox").getByText(name, { exact: true }).first().click();
    await expect(this.page.getByRole("heading", { name, exact: true }).first()).toBeVisible();
  }

  run() {
    return this.button("Run").click();
  }

  /** Picks a tool, types into its fields and runs it. */
  async call(name, values = {}) {
    await this.pick(name);
    for (const [label, value] of Object.entries(values)) await this.field(label).fill(value);
    await this.run();
  }

  clipboard() {
    return this.page.evaluate(() => navigator.clipboard.readText());
  }
}

export const test = base.extend({
  /** Fails its test on an uncaught error in the page, or a request that leaves loopback. */
  async app({ page, context, site }, provide) {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.stack || `${error.name}: ${error.message}`));
    page.on("request", (request) => {
      const { protocol, hostname } = new URL(request.url());
      if (protocol.startsWith("http") && !/^(127\.0\.0\.1|([\w-]+\.)*localhost)$/.test(hostname))
        faults.push(request.url());
    });
    await context.grantPermissions(["clipboard-read", "clipboard-write"]);
    await provide(new App(page, site.url));
    expect(faults).toEqual([]);
  },
});

export { expect };
