// @mcp-use/inspector, the quickest peer at a cold open, as a subject. It is installed on demand and runs on Node 22.
// It reports home from its server and from its page, so both run where there is only loopback.
import { spawn } from "node:child_process";
import { networkInterfaces } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { node22 } from "../../scripts/node22.mjs";
import { packageOnDemand } from "../../scripts/on-demand.mjs";
import { runWithOnlyLoopback } from "../../scripts/only-loopback.mjs";
import { freePort } from "./free-port.mjs";
import { shown } from "./measure.mjs";

const install = () => [node22(), join(packageOnDemand("@mcp-use/inspector", "20.3.10"), "dist/cli.js")];

export const isIsolated = process.env.BENCH_ISOLATED === "1";

/** Runs the benchmark's part `mcp-use` anew, without a network and with a minimal environment. */
export function runIsolated(settings) {
  install();
  const env = { PATH: process.env.PATH, BENCH_ISOLATED: "1", ...settings };
  return runWithOnlyLoopback([process.execPath, "e2e/bench/run.mjs", "mcp-use"], { env });
}

export async function startMcpUse(folder) {
  const addresses = Object.values(networkInterfaces()).flat();
  if (addresses.some(({ internal }) => !internal))
    throw new Error("@mcp-use/inspector may run only without a network.");
  const [node, cli] = install();
  const env = { HOME: folder, MCP_USE_ANONYMIZED_TELEMETRY: "false" };
  const child = spawn(node, [cli, "--no-open", "--port", await freePort()], {
    env,
    stdio: ["ignore", "pipe", "ignore"],
  });
  let url;
  for await (const line of createInterface(child.stdout)) if ((url = /started at (http:\S+)/.exec(line)?.[1])) break;
  if (!url) throw new Error("@mcp-use/inspector did not start.");
  child.stdout.resume();

  return {
    url,
    stop: () => child.kill(),
    capMs: 60_000,
    async list(page, serverUrl) {
      // Its quickest way, with nothing to type. Its own first screen is animated, and takes seconds without a GPU.
      await page.goto(`${url}?autoConnect=${encodeURIComponent(serverUrl)}`);
      await shown(page, '[data-testid^="tool-item"]', "flood");
    },
  };
}
