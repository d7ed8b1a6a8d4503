// The jobs that Loupe, the floor and the official Inspector all do.
import { inFreshPage, timed } from "./measure.mjs";

const SETTLE_MS = 700;

const listing = (path) => (browser, subject, server) =>
  inFreshPage(browser, (page) => timed(page, () => subject.list(page, server + path), subject.capMs));

export const calling = (name, args, marker, after) => (browser, subject, server) =>
  inFreshPage(browser, async (page) => {
    await subject.list(page, `${server}/small`);
    await subject.prepare(page, name, args);
    // A person takes longer than this to reach for Run.
    await page.waitForTimeout(SETTLE_MS);
    return {
      ...(await timed(page, () => subject.run(page, marker), subject.capMs)),
      ...(await after?.(page, subject)),
    };
  });

export const COLD_OPENS = [
  { name: "Cold open to tools listed", job: listing("/small"), factor: 1.8 },
  { name: "The same with 5,000 tools", job: listing("/many"), factor: 1.8 },
];

export const COMPARED = [
  ...COLD_OPENS,
  {
    name: "10,000 notifications, then the result",
    job: calling("flood", { count: 10_000 }, "FLOOD-DONE"),
    factor: 1.5,
    longestMs: () => 100,
  },
  // The tool's unit is a little over a megabyte of response.
  {
    name: "A 10 MB result on screen",
    job: calling("big", { megabytes: 10 }, "BIG-START"),
    factor: 1.2,
    longestMs: (floor) => 1.5 * Math.max(floor, 50),
  },
];
