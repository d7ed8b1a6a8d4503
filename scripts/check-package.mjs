// Installs the package outside the checkout, and checks that it is small, serves the app and calls a tool.
// Usage: node scripts/check-package.mjs [GIT_URL]   (without one, it packs the current build)
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { cpSync, lstatSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";

const MAX_MEGABYTES = 25;
const folder = mkdtempSync(join(tmpdir(), "loupe-package-"));
const bin = join(folder, "node_modules/.bin/mcp-loupe");
const run = (command, args, cwd = folder) => execFileSync(command, args, { cwd, encoding: "utf8" });

function pack() {
  const output = run("npm", ["pack", "--ignore-scripts", "--silent", "--pack-destination", folder], process.cwd());
  const tarball = join(folder, output.trim().split("\n").at(-1));
  // For e2e/sites.
  cpSync(tarball, ".cache/mcp-loupe.tgz");
  return tarball;
}

async function checkPage() {
  const child = spawn(bin, ["--no-open", "--port", "0"], { cwd: folder, stdio: ["ignore", "pipe", "inherit"] });
  try {
    const { value: line } = await createInterface(child.stdout)[Symbol.asyncIterator]().next();
    const [link] = /http:\S+/.exec(line) ?? assert.fail("The command printed no link.");
    const page = await (await fetch(link)).text();
    const [, script] = /<script[^>]* src="([^"]+)"/.exec(page) ?? assert.fail("The page has no script.");
    assert.match((await fetch(new URL(script, link))).headers.get("content-type"), /javascript/);
  } finally {
    child.kill();
  }
}

try {
  writeFileSync(join(folder, "package.json"), "{}");
  run("npm", ["install", "--no-audit", "--no-fund", "--prefer-offline", process.argv[2] ?? pack()]);
  const modules = join(folder, "node_modules");
  const sizes = readdirSync(modules, { recursive: true }).map((path) => lstatSync(join(modules, path)).size);
  const megabytes = sizes.reduce((sum, size) => sum + size) / 1e6;
  assert(megabytes < MAX_MEGABYTES, `The install takes ${megabytes} MB.`);

  // As a server that renders a docs page would import it.
  const exported = run(process.execPath, [
    "--input-type=module",
    "-e",
    `const server = await import("mcp-loupe/server");
    const { status } = await server.loupe()(new Request("http://localhost/loupe/"));
    console.log(Object.keys(await import("mcp-loupe")).join(), Object.keys(server).join(), status)`,
  ]);
  assert.equal(exported, "mount loupe 200\n");

  await checkPage();
  const server = createRequire(import.meta.url).resolve("@modelcontextprotocol/server-everything/dist/index.js");
  const answer = run(bin, ["call", "echo", "-q", "--args", '{"message":"hi"}', "--", process.execPath, server]);
  assert.equal(answer, "Echo: hi\n");
  console.log(`The package installs in ${megabytes.toFixed(1)} MB, serves the app and calls a tool.`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
