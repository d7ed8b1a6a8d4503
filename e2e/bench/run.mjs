// npm run bench [-- PART...]: prints the tables of docs/performance.md. Parts: compared, inspector, mcp-use, command, scale, actions, million, check, evals, memory, bridge.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { cpus, tmpdir } from "node:os";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { chromium } from "@playwright/test";
import { findChromium } from "../../scripts/chromium.mjs";
import { everyAction } from "./actions.mjs";
import { listingByCommand } from "./command.mjs";
import { COLD_OPENS, COMPARED } from "./compared.mjs";
import { manyEvalRuns } from "./evals.mjs";
import { isIsolated, runIsolated, startMcpUse } from "./mcp-use.mjs";
import { inFreshPage, medians } from "./measure.mjs";
import { bridgeCost, checkOfManyTools, flood, manyResults, SCALED } from "./scale.mjs";
import { floor, loupe } from "./subjects.mjs";

const RUNS = Number(process.env.RUNS ?? 15);
const SCALE_RUNS = Math.min(RUNS, 3);
const RESPONSE_MS = 100;
const FIRST_LOAD_KB = 115;
const parts = process.argv.slice(2);
const wants = (part) => parts.length === 0 || parts.includes(part);

const children = [];
async function startAndGetUrl(...args) {
  const child = spawn(process.execPath, args, { env: {}, stdio: ["ignore", "pipe", "ignore"] });
  children.push(child);
  const [said] = await Promise.race([once(child.stdout, "data"), once(child, "exit")]);
  const [url] = /http\S+/.exec(String(said)) ?? [];
  if (!url) throw new Error(`${args[0]} did not start.`);
  return url;
}

const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
function table(...headings) {
  console.log();
  row(...headings);
  row(...headings.map(() => "---"));
}
const ms = (value) => (value >= 1000 ? `${(value / 1000).toFixed(2)} s` : `${Math.round(value)} ms`);
/** The browser reports no task under 50 ms. */
const task = (value) => (value === 0 ? "under 50 ms" : ms(value));
const verdict = (...held) => (held.every(Boolean) ? "met" : "**missed**");

const folder = mkdtempSync(join(tmpdir(), "loupe-bench-"));
const floorHost = createServer((_, res) =>
  res.writeHead(200, { "content-type": "text/html" }).end(readFileSync("e2e/bench/floor.html")),
);
// The browser that people use.
const executablePath = findChromium({ whole: true });
const browser = await chromium.launch({ executablePath, args: ["--disable-background-networking"] });
let inspector;
let mcpUse;
try {
  await once(floorHost.listen(0, "127.0.0.1"), "listening");
  const server = await startAndGetUrl("e2e/servers/workload.mjs");
  const bridgeLink = await startAndGetUrl("dist/cli/main.js", "--no-open", "--port", "0");
  // Without the token it is a static page.
  const pageUrl = bridgeLink.replace(/#.*/, "");
  const subjects = { floor: floor(`http://127.0.0.1:${floorHost.address().port}/`), loupe: loupe(pageUrl) };
  const run = (job, subject = subjects.loupe) => job(browser, subject, server, { pageUrl, bridgeLink, folder });
  console.log(
    `${basename(executablePath ?? "Playwright's Chromium")} ${browser.version()}, Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`,
  );

  if (wants("compared")) {
    inspector = wants("inspector") ? await (await import("./inspector.mjs")).startInspector(folder, server) : undefined;
    table("Job", "Floor", "Loupe", "Longest task: floor, Loupe", "Target", "Verdict", "Inspector");
    for (const { name, job, factor, longestMs } of COMPARED) {
      // In turns, so that a busy moment of the machine falls on both.
      const { floorMs, floorTask, ownMs, ownTask } = await medians(RUNS, async () => {
        const [least, own] = [await run(job, subjects.floor), await run(job)];
        return { floorMs: least.ms, floorTask: least.longestMs, ownMs: own.ms, ownTask: own.longestMs };
      });
      const theirs = inspector ? await run(job, inspector) : undefined;
      const limit = longestMs?.(floorTask);
      const target = `${factor} ×${limit ? `; tasks ${ms(limit)}` : ""}`;
      const held = verdict(ownMs <= factor * floorMs, !limit || ownTask <= limit);
      row(
        name,
        ms(floorMs),
        `${ms(ownMs)} (${(ownMs / floorMs).toFixed(2)} ×)`,
        `${task(floorTask)}, ${task(ownTask)}`,
        target,
        held,
        theirs ? (theirs.ms < Infinity ? ms(theirs.ms) : `not shown in ${inspector.capMs / 1000} s`) : "not run",
      );
    }
    const [own, theirs] = [await firstLoadKb(pageUrl), inspector && (await firstLoadKb(inspector.url))];
    row(
      "First load, gzipped JS and CSS",
      "",
      `${own} kB`,
      "",
      `${FIRST_LOAD_KB} kB`,
      verdict(own <= FIRST_LOAD_KB),
      theirs ? `${theirs} kB` : "not run",
    );
    const untilListed = await loadedKb((page) => subjects.loupe.list(page, `${server}/small`));
    row("All that is loaded by 2 s after the tools are listed", "", `${untilListed} kB`, "", "", "", "");
  }

  if (wants("mcp-use") && !isIsolated) {
    process.exitCode = runIsolated({ HOME: folder, RUNS, CHROMIUM_PATH: executablePath ?? chromium.executablePath() });
  } else if (wants("mcp-use")) {
    mcpUse = await startMcpUse(folder);
    table("Job", "Floor", "Loupe", "@mcp-use/inspector");
    for (const { name, job } of COLD_OPENS) {
      const { least, own, theirs } = await medians(RUNS, async () => ({
        least: (await run(job, subjects.floor)).ms,
        own: (await run(job)).ms,
        theirs: (await run(job, mcpUse)).ms,
      }));
      const against = (time) =>
        time < Infinity ? `${ms(time)} (${(time / least).toFixed(2)} ×)` : `not shown in ${mcpUse.capMs / 1000} s`;
      row(name, ms(least), against(own), against(theirs));
    }
    row(
      "First load, gzipped JS and CSS",
      "",
      `${await firstLoadKb(pageUrl)} kB`,
      `${await firstLoadKb(mcpUse.url)} kB`,
    );
  }

  if (wants("command")) {
    const { floorMs, ownMs } = await listingByCommand(3 * RUNS, `${server}/small`);
    table("Job", "Floor", "Loupe", "Target", "Verdict");
    const measured = `${ms(ownMs)} (${(ownMs / floorMs).toFixed(2)} ×)`;
    row("`list tools URL`", ms(floorMs), measured, "1.4 ×", verdict(ownMs <= 1.4 * floorMs));
  }

  if (wants("scale")) {
    table("Input", "Time", "Heap", "Slowest scroll", "Slowest filter", "Verdict");
    for (const { names, jobs } of SCALED) {
      const [small, large] = [
        await medians(SCALE_RUNS, () => run(jobs[0])),
        await medians(SCALE_RUNS, () => run(jobs[1])),
      ];
      const cells = (figures) => [
        ms(figures.ms),
        `${Math.round(figures.heapMb)} MB`,
        ms(figures.scrollMs),
        ms(figures.filterMs),
      ];
      row(names[0], ...cells(small), "");
      row(
        names[1],
        ...cells(large),
        verdict(
          large.ms <= 10 * small.ms,
          large.heapMb <= 10 * small.heapMb,
          large.scrollMs <= RESPONSE_MS,
          large.filterMs <= RESPONSE_MS,
        ),
      );
    }
  }

  if (wants("actions")) {
    table("Action", "Time", "Longest task", "Verdict");
    await run(
      everyAction((name, { ms: all, longestMs }) => row(name, ms(all), task(longestMs), verdict(longestMs <= 200))),
    );
  }

  if (["million", "check", "evals", "memory", "bridge"].some(wants)) table("Job", "Measured", "Target", "Verdict");
  if (wants("million")) {
    const { ms: all, heapMb, scrollMs, filterMs, longestMs } = await run(flood(1_000_000));
    row(
      "Heap with 1,000,000 notifications",
      `${Math.round(heapMb)} MB (${ms(all)} to arrive)`,
      "600 MB",
      verdict(heapMb < 600),
    );
    row("Longest task as they arrive", task(longestMs), "200 ms", verdict(longestMs <= 200));
    const held = verdict(scrollMs <= RESPONSE_MS, filterMs <= RESPONSE_MS);
    row("Slowest scroll and filter among them", `${ms(scrollMs)}, ${ms(filterMs)}`, "100 ms", held);
  }
  if (wants("check")) {
    const { ms: all, longestMs } = await medians(SCALE_RUNS, () => run(checkOfManyTools));
    row(
      "Longest task in a check of 5,000 tools",
      `${task(longestMs)} (${ms(all)} in all)`,
      "200 ms",
      verdict(longestMs <= 200),
    );
  }
  if (wants("evals")) {
    const { ms: all, longestMs, heapMb } = await run(manyEvalRuns);
    const measured = `${task(longestMs)} (${ms(all)} in all)`;
    row("Longest task in an eval of 5,000 runs", measured, "200 ms", verdict(longestMs <= 200));
    row("Heap after that eval", `${Math.round(heapMb)} MB`, "300 MB", verdict(heapMb < 300));
  }
  if (wants("memory")) {
    const { heapMb } = await run(manyResults);
    row("Largest heap over 500 results of 4 MB", `${Math.round(heapMb)} MB`, "500 MB", verdict(heapMb < 500));
  }
  if (wants("bridge")) {
    const { direct, bridge, node } = await medians(SCALE_RUNS, () => run(bridgeCost));
    for (const [name, base] of [
      ["from the page itself", direct],
      ["from Node alone", node],
    ]) {
      row(
        `A bridged call, over one ${name}`,
        `${(bridge - base).toFixed(1)} ms (${bridge} against ${base})`,
        "2 ms",
        verdict(bridge - base < 2),
      );
    }
  }
} finally {
  await browser.close();
  inspector?.stop();
  mcpUse?.stop();
  for (const child of children) child.kill();
  floorHost.close();
  rmSync(folder, { recursive: true, force: true });
}

function firstLoadKb(url) {
  return loadedKb((page) => page.goto(url));
}

/** The scripts and styles that a new page fetches during an action and the 2 s after it. */
function loadedKb(action) {
  return inFreshPage(browser, async (page) => {
    const responses = [];
    page.on("response", (response) => /\.(js|css)(\?|$)/.test(response.url()) && responses.push(response));
    await action(page);
    await page.waitForTimeout(2000);
    const bodies = await Promise.all(responses.map((response) => response.body()));
    return Math.round(bodies.reduce((sum, body) => sum + gzipSync(body).length, 0) / 1000);
  });
}
