import { expect } from "@playwright/test";
import { startCli } from "./cli";

/** Runs the built `mcp-loupe`, and gives the links that it printed. */
export async function startLoupe(args = [], { port = 0, ...options } = {}) {
  const { child, output, ended } = startCli(["--no-open", "--port", String(port), ...args], options);
  await expect.poll(() => output.stderr).toContain("Ctrl+C");
  await expect.poll(() => output.stdout).toContain("token=");
  const [link, pairingLink] = output.stdout.match(/http\S+/g);
  return {
    link,
    pairingLink,
    port: Number(new URL(link).port),
    async stop(signal = "SIGINT") {
      child.kill(signal);
      await ended;
    },
  };
}
