import { setTimeout as delay } from "node:timers/promises";

const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** Runs `job` in a page with an empty cache and storage, which notes its long tasks. */
export async function inFreshPage(browser, job) {
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 } });
  try {
    const page = await context.newPage();
    page.setDefaultTimeout(90_000);
    await page.addInitScript(() => {
      window.longTasks = [];
      new PerformanceObserver((list) =>
        window.longTasks.push(...list.getEntries().map(({ duration }) => duration)),
      ).observe({ type: "longtask" });
    });
    // A new window keeps both cores busy for a moment, which is no page's doing.
    await delay(1500);
    return await job(page);
  } finally {
    await context.close();
  }
}

/** Resolves once an element of this selector has this text, and that frame has been painted. */
export async function shown(page, selector, text, timeout) {
  const isThere = ([css, wanted]) =>
    [...document.querySelectorAll(css)].some(({ textContent }) => textContent.includes(wanted));
  await page.waitForFunction(isThere, [selector, text], { polling: "raf", timeout });
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve)));
}

/** How long an action takes, and the page's longest task in that time and the half second after. */
export async function timed(page, action, capMs = 120_000) {
  await page.evaluate(() => (window.longTasks = []));
  const start = performance.now();
  const done = await Promise.race([action().then(() => true), delay(capMs, false, { ref: false })]);
  if (!done) return { ms: Infinity };
  const ms = performance.now() - start;
  await page.waitForTimeout(500);
  return { ms, longestMs: await page.evaluate(() => Math.max(0, ...window.longTasks)) };
}

/** The page's JavaScript heap after a collection, with the strings and buffers that it keeps outside, in MB. */
export async function heapMb(page) {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("HeapProfiler.collectGarbage");
  const { usedSize, backingStorageSize = 0 } = await devtools.send("Runtime.getHeapUsage");
  return (usedSize + backingStorageSize) / 1e6;
}

/** From an input in the page to the paint that shows it: typing `text`, or scrolling to `share` of the way down. */
export function responseMs(locator, input) {
  return locator.evaluate(async (element, { text, share }) => {
    const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    await painted();
    const start = performance.now();
    if (text === undefined) {
      if (element.scrollHeight <= element.clientHeight) throw new Error("There is nothing to scroll.");
      const scrolled = new Promise((resolve) => element.addEventListener("scroll", resolve, { once: true }));
      element.scrollTop = element.scrollHeight * share;
      await scrolled;
    } else {
      element.select();
      document.execCommand("insertText", false, text);
    }
    await painted();
    return performance.now() - start;
  }, input);
}

/** The median of each figure over several runs of a job. */
export async function medians(runs, job) {
  const results = [];
  for (let run = 0; run < runs; run++) results.push(await job());
  return Object.fromEntries(Object.keys(results[0]).map((key) => [key, median(results.map((result) => result[key]))]));
}
