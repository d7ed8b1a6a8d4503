// The longest task in each action that works on a whole input, at the larger sizes of scale.mjs.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { inFreshPage, shown, timed } from "./measure.mjs";
import { writeTrace } from "./scale.mjs";

function controlsOf(page) {
  const button = (name) => page.getByRole("button", { name, exact: true }).first();
  return {
    button,
    press: (name) => button(name).click(),
    tab: (name) => page.getByRole("tab", { name }).first().click(),
    close: () => page.keyboard.press("Escape"),
    exported: () => page.getByRole("button", { name: /^Download \d/ }).waitFor(),
  };
}

function onTrace(page, path) {
  const { press, close, exported, button } = controlsOf(page);
  const exportAs = async (format) => [await press(format), await exported()];
  return {
    async Open() {
      await press("Traces");
      await page.getByRole("dialog").locator("input[type=file]").setInputFiles(path);
      await shown(page, '[aria-label="Trace"]', "Loupe trace");
    },
    Sequence: async () => [await press("Sequence"), await shown(page, '[aria-label="Sequence diagram"]', "echo")],
    Statistics: async () => [await press("Statistics"), await shown(page, '[aria-label="Statistics"]', "event ")],
    Export: async () => [await press("Table"), await press("Export"), await exported()],
    "Export as HAR": () => exportAs("HAR"),
    "Export as HTML": async () => [await exportAs("HTML"), await close()],
    "Re-run against…": async () => [
      await press("Re-run against…"),
      await shown(page, "dialog", "Send "),
      await close(),
    ],
    "Add to scenario": async () => [
      await press("Add the shown rows to the scenario"),
      await shown(page, '[role="status"]', "Added"),
    ],
    Replay: async () => [
      await press("Replay"),
      await button("Disconnect").or(page.getByText("Recorded answers")).first().waitFor(),
    ],
  };
}

function onTools(page, list) {
  const { tab, close, press } = controlsOf(page);
  return {
    List: list,
    async Palette() {
      await page.keyboard.press("Control+k");
      await page.getByRole("dialog").getByRole("combobox").fill("tool_4999");
      await shown(page, "dialog", "tool_49990");
      await close();
    },
    Chat: async () => [await tab("Chat"), await page.waitForTimeout(2000)],
    Check: async () => [await tab("Test"), await shown(page, '[aria-label="Check"]', "Server and sign-in")],
    Compare: async () => [await tab("Compare"), await page.waitForTimeout(2000)],
    Load: async () => [await tab("Load"), await page.waitForTimeout(2000)],
    Evals: async () => [await tab("Evals"), await page.waitForTimeout(2000)],
    "Generate a scenario": async () => [
      await tab("Scenarios"),
      await press("Generate"),
      await shown(page, '[role="status"]', "Added"),
    ],
  };
}

function onScenario(page, path) {
  const { tab, press } = controlsOf(page);
  return {
    async Open() {
      await tab("Test");
      await tab("Scenarios");
      await page.locator("input[type=file]").first().setInputFiles(path);
      await shown(page, '[role="tabpanel"]', "step 1");
    },
    Convert: async () => [
      await press("YAML"),
      await page.getByRole("button", { name: "YAML", pressed: true }).waitFor(),
    ],
  };
}

const INPUTS = {
  async "A 200 MB trace"(page, { list, folder }) {
    const path = join(folder, "large.mcp.jsonl");
    await writeTrace(path, 200);
    await list("small");
    return onTrace(page, path);
  },
  "50,000 tools": (page, { list }) => onTools(page, () => list("many?count=50000")),
  async "5,000 steps"(page, { list, folder }) {
    const path = join(folder, "large.json");
    const steps = Array.from({ length: 5000 }, (_, index) => ({
      name: `step ${index}`,
      operation: { type: "tool_call", tool: "echo", arguments: { message: `event ${index}` } },
      assertions: [{ type: "success" }],
    }));
    writeFileSync(path, JSON.stringify({ name: "Large", steps }, null, 2));
    await list("small");
    return onScenario(page, path);
  },
};

/** Calls `report` with the name and the figures of each action. */
export const everyAction =
  (report) =>
  async (browser, subject, server, { folder }) => {
    for (const [input, prepare] of Object.entries(INPUTS))
      await inFreshPage(browser, async (page) => {
        const actions = await prepare(page, { folder, list: (path) => subject.list(page, `${server}/${path}`) });
        for (const [name, action] of Object.entries(actions)) report(`${input}: ${name}`, await timed(page, action));
      });
  };
