// The official Inspector, as a subject. It is installed on demand, and runs on Node 22 and on loopback.
import { spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { node22 } from "../../scripts/node22.mjs";
import { packageOnDemand } from "../../scripts/on-demand.mjs";
import { freePort } from "./free-port.mjs";
import { shown } from "./measure.mjs";

const CAP_MS = 60_000;

export async function startInspector(folder, server) {
  const launcher = join(
    packageOnDemand("@modelcontextprotocol/inspector", "2.12.0"),
    "clients/launcher/build/index.js",
  );
  const config = join(folder, "inspector.json");
  const entries = ["small", "many"].map((name) => [name, { type: "http", url: `${server}/${name}` }]);
  writeFileSync(config, JSON.stringify({ mcpServers: Object.fromEntries(entries) }));
  const env = {
    HOME: folder,
    HOST: "127.0.0.1",
    CLIENT_PORT: await freePort(),
    MCP_SANDBOX_PORT: "0",
    MCP_APP_ORIGIN_PORT: "0",
    MCP_AUTO_OPEN_ENABLED: "false",
    MCP_INSPECTOR_SECRET_STORE: "memory",
  };
  const child = spawn(node22(), [launcher, "--web", "--config", config], { env, stdio: ["ignore", "pipe", "ignore"] });
  let url;
  for await (const line of createInterface(child.stdout)) if ((url = /http:\S+TOKEN\S+/.exec(line)?.[0])) break;
  if (!url) throw new Error("The Inspector did not start.");
  child.stdout.resume();

  return {
    url,
    stop: () => child.kill(),
    capMs: CAP_MS,
    async list(page, serverUrl) {
      await page.goto(url);
      await page.getByRole("switch", { name: `"${serverUrl.split("/").at(-1)}"` }).click({ force: true });
      await page.getByText("Tools", { exact: true }).first().click();
      await shown(page, "main button", "flood");
    },
    async prepare(page, name, args) {
      await page.getByRole("button", { name, exact: true }).click();
      for (const [field, value] of Object.entries(args))
        await page.getByRole("textbox", { name: field }).fill(String(value));
    },
    async run(page, marker) {
      await page.getByRole("button", { name: "Execute Tool" }).click();
      // The description of flood has its marker too, in a sentence.
      await page.waitForFunction(
        (wanted) => new RegExp(`(?<!then )${wanted}`).test(document.querySelector("main").textContent),
        marker,
      );
    },
  };
}
