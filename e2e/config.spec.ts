import { readFileSync } from "node:fs";
import { startMock } from "./servers/mock";
import { expect, test } from "./support/app";

const dialogOf = (page) => page.getByRole("dialog", { name: "Import servers" });
const everythingStored = (page) => page.evaluate(() => JSON.stringify([localStorage, sessionStorage]));

test("K1: a dropped file starts nothing, and its secrets work but are neither stored nor exported", async ({
  app,
  page,
  started,
}) => {
  const mock = await started(startMock());
  const mcpServers = {
    remote: { type: "http", url: mock.url, headers: { Authorization: "Bearer MARK" } },
    local: { command: "node", args: ["my server.js", "--token", "MARK", "${DIR}"], env: { KEY: "MARK" } },
    unwanted: { command: "other" },
    broken: { args: [] },
  };
  const bytes = [...Buffer.from(`\ufeff// mine\r\n${JSON.stringify({ mcpServers })}`, "utf16le")];
  await app.open();
  const dataTransfer = await page.evaluateHandle((content) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array(content)], "mcp.json"));
    return transfer;
  }, bytes);
  await app.log.dispatchEvent("drop", { dataTransfer });
  const dialog = dialogOf(page);
  await expect(dialog).toContainText("node 'my server.js' --token MARK ${DIR}");
  await expect(app.finding("config/variable")).toContainText("${DIR}");
  await expect(app.finding("config/entry")).toContainText("broken");
  await dialog.getByRole("checkbox", { name: "unwanted" }).uncheck();
  await app.button("Import 2 servers").click();
  await expect(app.address).toHaveValue(mock.url);
  await expect(app.status).toContainText("Not connected");

  await app.button("Close remote").click();
  const [download] = await Promise.all([page.waitForEvent("download"), app.button("Export mcp.json").click()]);
  const exported = readFileSync(await download.path(), "utf8");
  expect(Object.keys(JSON.parse(exported).mcpServers)).toEqual(["remote", "local"]);
  expect(exported).not.toContain("MARK");
  expect(mock.sent("initialize")).toEqual([]);

  await page.getByRole("button", { name: /^remote/ }).click();
  await expect(app.status).toContainText("Connected");
  expect(mock.sent("initialize")[0].headers.authorization).toBe("Bearer MARK");
  await expect(app.button("Close remote")).toBeVisible();
  expect(await everythingStored(page)).not.toContain("MARK");
});

test("a config pasted as the address opens the list, and secrets last on request", async ({ app, page, started }) => {
  const mock = await started(startMock());
  await app.open();
  await page.evaluate((text) => navigator.clipboard.writeText(text), '{\n"url" "x"}');
  await app.address.press("ControlOrMeta+v");
  await expect(app.finding("config/syntax")).toContainText("line 2, column 7");
  const dialog = dialogOf(page);
  const buffer = Buffer.from('{"command": "café"}', "latin1");
  await dialog.locator("[type=file]").setInputFiles({ name: "old.json", mimeType: "application/json", buffer });
  await expect(app.finding("input/encoding")).toContainText("line 1");
  await page.keyboard.press("Escape");
  await expect(app.address).toHaveValue("");

  for (const remember of [false, true]) {
    await app.button("Import servers").click();
    await app.field("Config").fill(`claude mcp add -t http docs ${mock.url} -H "X-Key: MARK"`);
    await dialog.getByLabel("Remember secrets").setChecked(remember);
    await app.button("Import 1 server").click();
    await page.reload();
    await expect(app.button("Close docs")).toHaveCount(1);
    expect((await everythingStored(page)).includes("MARK")).toBe(remember);
  }
  await app.connect(mock.url);
  expect(mock.sent("initialize")[0].headers["x-key"]).toBe("MARK");
});
