import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { medians } from "./measure.mjs";

async function timeToList(...args) {
  const start = performance.now();
  const { stdout } = await promisify(execFile)(process.execPath, args, { env: {} });
  if (!stdout.includes("flood")) throw new Error(`${args[0]} did not list the tools.`);
  return performance.now() - start;
}

/** `list tools URL` and a bare Node script, in turns. */
export const listingByCommand = (runs, url) =>
  medians(runs, async () => ({
    floorMs: await timeToList("e2e/bench/floor-command.mjs", url),
    ownMs: await timeToList("dist/cli/main.js", "list", "tools", url),
  }));
