// The jobs that only Loupe does: each at two sizes, to see that time and memory grow no faster than the input.
import { execFileSync } from "node:child_process";
import { createWriteStream } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { calling } from "./compared.mjs";
import { heapMb, inFreshPage, responseMs, shown, timed } from "./measure.mjs";

/** The slowest answer to scrolling a list, and to typing in its filter. */
async function responses(list, filter, queries) {
  const [scrolls, filters] = [[], []];
  for (const share of [0.5, 0.1, 0.9]) scrolls.push(await responseMs(list, { share }));
  for (const text of queries) filters.push(await responseMs(filter, { text }));
  return { scrollMs: Math.max(...scrolls), filterMs: Math.max(...filters) };
}

const inLog = (page) =>
  responses(page.getByRole("grid"), page.getByLabel("Filter", { exact: true }), [
    "e",
    "event 77",
    "no such text",
    "is:error",
  ]);

export const flood = (count) =>
  calling("flood", { count }, "FLOOD-DONE", async (page) => {
    // Or the notifications would be one row, with nothing to scroll.
    await page.getByRole("button", { name: "Fold rows under their call" }).click();
    const figures = { heapMb: await heapMb(page), ...(await inLog(page)) };
    await page.getByLabel("Filter", { exact: true }).fill("method:notifications/message");
    await shown(page, '[aria-label="Log"]', `${count.toLocaleString("en-US")} of `, 30_000);
    return figures;
  });

const tools = (count) => (browser, subject, server) =>
  inFreshPage(browser, async (page) => ({
    ...(await timed(page, () => subject.list(page, `${server}/many?count=${count}`))),
    heapMb: await heapMb(page),
    ...(await responses(page.getByRole("listbox"), page.getByLabel("Search tools"), ["t", "kind 77", "no such text"])),
  }));

const result = (megabytes) =>
  calling("big", { megabytes }, "BIG-START", async (page) => {
    const pane = page.getByRole("region", { name: "Result" });
    return {
      heapMb: await heapMb(page),
      ...(await responses(pane.locator("[data-windowed]"), pane.getByRole("searchbox"), [
        "r",
        "row 77",
        "no such text",
      ])),
    };
  });

/** Calls with answers of 2 kB, about 450 to the megabyte. */
export async function writeTrace(path, megabytes) {
  const frame = (seq, dir, message) =>
    `${JSON.stringify({ seq, t: seq, type: "frame", dir, text: JSON.stringify({ jsonrpc: "2.0", ...message }) })}\n`;
  function* lines() {
    yield '{"format":"mcp-trace","version":1}\n';
    for (let id = 0, size = 0; size < megabytes * 1e6; id++) {
      const call = frame(2 * id, "out", {
        id,
        method: "tools/call",
        params: { name: "echo", arguments: { message: `event ${id}` } },
      });
      const both =
        call + frame(2 * id + 1, "in", { id, result: { content: [{ type: "text", text: "word ".repeat(380) }] } });
      size += both.length;
      yield both;
    }
  }
  await pipeline(lines(), createWriteStream(path));
}

const trace =
  (megabytes) =>
  async (browser, _subject, _server, { pageUrl, folder }) => {
    const path = join(folder, "large.mcp.jsonl");
    await writeTrace(path, megabytes);
    return inFreshPage(browser, async (page) => {
      await page.goto(pageUrl);
      await page.getByRole("button", { name: "Open a trace" }).click();
      const figures = await timed(page, async () => {
        await page.getByRole("dialog").locator("input[type=file]").setInputFiles(path);
        await shown(page, '[aria-label="Trace"]', "Loupe trace");
      });
      return { ...figures, heapMb: await heapMb(page), ...(await inLog(page)) };
    });
  };

export const SCALED = [
  { names: ["10,000 notifications", "100,000 notifications"], jobs: [flood(10_000), flood(100_000)] },
  { names: ["5,000 tools", "50,000 tools"], jobs: [tools(5000), tools(50_000)] },
  { names: ["A 6 MB result", "A 60 MB result"], jobs: [result(5), result(48)] },
  { names: ["A 20 MB trace", "A 200 MB trace"], jobs: [trace(20), trace(200)] },
];

/** The largest heap seen while 500 results of 4 MB come in. The first, a middle and the last must then still open. */
export const manyResults = (browser, subject, server) =>
  inFreshPage(browser, async (page) => {
    await subject.list(page, `${server}/small`);
    await subject.prepare(page, "big", { megabytes: 3.3 });
    const heaps = [];
    for (let call = 1; call <= 500; call++) {
      await subject.run(page, call === 1 ? "BIG-START" : `#${call}`);
      await shown(page, '[aria-label="Result"]', "BIG-START");
      if (call % 25 === 0) heaps.push(await heapMb(page));
    }
    for (const index of [499, 250, 0]) {
      await page.getByLabel("Earlier answers").selectOption({ index });
      await shown(page, '[aria-label="Result"]', "BIG-START", 30_000);
    }
    return { heapMb: Math.max(...heaps) };
  });

/** From opening the Check section on 5,000 tools until all four parts of its summary are there. */
export const checkOfManyTools = (browser, subject, server) =>
  inFreshPage(browser, async (page) => {
    await subject.list(page, `${server}/many?count=5000`);
    await page.waitForTimeout(2000);
    return timed(page, async () => {
      await page.getByRole("tab", { name: "Test" }).click();
      await shown(page, '[aria-label="Summary"]', "In every request");
      await shown(page, '[aria-label="Check"]', "Server and sign-in");
    });
  });

/** The median of 300 calls in a row, from the page, direct and through the bridge, and from Node alone. */
export const bridgeCost = (browser, _subject, server, { bridgeLink }) =>
  inFreshPage(browser, async (page) => {
    const press = (name) => page.getByRole("button", { name, exact: true }).click();
    await page.goto(bridgeLink);
    await page.getByRole("textbox", { name: "Server URL" }).fill(`${server}/small`);
    const figures = {};
    for (const route of ["direct", "bridge"]) {
      await press("Settings");
      await page.getByRole("tab", { name: "Bridge" }).click();
      await page.getByLabel("Route").selectOption(route);
      await press("Done");
      await press("Connect");
      await page.getByRole("tab", { name: "Test" }).click();
      await page.getByRole("tab", { name: "Load" }).click();
      for (const [field, value] of Object.entries({ "At a time": "1", Calls: "300", "Warm-up calls": "50" }))
        await page.getByLabel(field, { exact: true }).fill(value);
      await press("Start");
      const saving = page.waitForEvent("download");
      await press("Save to a file");
      figures[route] = JSON.parse(await text(await (await saving).createReadStream())).latencyMs.p50;
      await press("Disconnect");
    }
    const flags = ["--concurrency", "1", "--count", "300", "--warm-up", "50", "--json"];
    const report = execFileSync(process.execPath, ["dist/cli/main.js", "bench", "echo", ...flags, `${server}/small`]);
    return { ...figures, node: JSON.parse(report).latencyMs.p50 };
  });
