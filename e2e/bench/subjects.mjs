// A subject is a page to measure. `list` goes from nothing to listed tools, `prepare` sets up a call, and `run` makes
// it and waits until the marker is on screen.
import { shown } from "./measure.mjs";

const button = (page, name) => page.getByRole("button", { name, exact: true });

async function connect(page, pageUrl, serverUrl) {
  await page.goto(pageUrl);
  await page.getByRole("textbox", { name: "Server URL" }).fill(serverUrl);
  await button(page, "Connect").click();
}

export const floor = (pageUrl) => ({
  async list(page, serverUrl) {
    await connect(page, pageUrl, serverUrl);
    await shown(page, "output", "flood");
  },
  prepare: (page, name, args) => page.evaluate((call) => (window.call = call), { name, arguments: args }),
  async run(page, marker) {
    await button(page, "Run").click();
    await shown(page, "output", marker);
  },
});

export const loupe = (pageUrl) => ({
  async list(page, serverUrl) {
    await connect(page, pageUrl, serverUrl);
    await shown(page, '[role="option"]', "flood");
  },
  async prepare(page, name, args) {
    await page.getByRole("option", { name: new RegExp(`^${name}`) }).click();
    for (const [field, value] of Object.entries(args))
      await page.getByLabel(field, { exact: true }).fill(String(value));
  },
  async run(page, marker) {
    await button(page, "Run").click();
    await shown(page, '[aria-label="Result"]', marker);
  },
});
