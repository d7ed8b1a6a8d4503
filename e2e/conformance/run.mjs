// Runs the client scenarios of the official conformance suite on our core.
//   node e2e/conformance/run.mjs               all that the revisions require, and the optional ones
//   node e2e/conformance/run.mjs SCENARIO...   only these
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { build } from "vite";
import { node22 } from "../../scripts/node22.mjs";
import { installLocked } from "../../scripts/on-demand.mjs";

const REVISIONS = ["2025-11-25", "2026-07-28"];
const SUITE = "node_modules/@modelcontextprotocol/conformance";
const OPTIONAL = [
  "auth/2025-03-26-oauth-endpoint-fallback",
  "auth/2025-03-26-oauth-metadata-backcompat",
  "auth/client-credentials-basic",
  "auth/client-credentials-jwt",
  "auth/dpop",
  "auth/dpop-nonce",
  "auth/enterprise-managed-authorization",
  "auth/wif-jwt-bearer",
  "json-schema-2020-12-preservation",
  "sep-2640-client-no-prefetch",
  "sep-2640-client-verify-digest",
  "sep-2640-client-verify-frontmatter",
  "sep-2640-client-verify-size",
];
/** The suite measures a delay in this one, so it has the machine to itself. */
const TIMED = "sse-retry";

process.chdir(import.meta.dirname);
installLocked(".");
const suiteNode = node22();

await build({
  configFile: false,
  logLevel: "warn",
  ssr: { noExternal: true, external: ["cross-spawn", "open", "undici", "ws"] },
  build: { ssr: "driver.ts", outDir: "dist", target: "node20" },
});

function requiredBy(revision) {
  const text = readFileSync(`${SUITE}/requirements/${revision}.yaml`, "utf8");
  const scenarios = /^client:\n((?: .*\n)+)/m.exec(text)?.[1].match(/(?<=^ +- )\S+/gm);
  if (!scenarios) throw new Error(`The suite names no client scenario for ${revision}.`);
  return scenarios.map((scenario) => ({ scenario, revision }));
}

/** One scenario a process: run as a set, the suite overlooks a client that crashes or hangs. */
async function run({ scenario, revision }) {
  const args = ["--import", "./loopback.mjs", `${SUITE}/dist/index.js`, "client", "--scenario", scenario];
  args.push("--command", `"${process.execPath}" dist/driver.js`, ...(revision ? ["--spec-version", revision] : []));
  // No proxy setting or credential of the caller's reaches the suite or the driver.
  const env = { PATH: process.env.PATH, NODE_COMPILE_CACHE: resolve("node_modules/.cache") };
  const { error, output } = await new Promise((done) =>
    execFile(suiteNode, args, { env, timeout: 60_000 }, (error, out, err) => done({ error, output: out + err })),
  );
  // A scenario that was skipped, or that checked nothing, also exits with 0.
  const checks = Number(/^Passed: (\d+)\//m.exec(output)?.[1] ?? 0);
  const passed = !error && checks > 0;
  console.log(passed ? "ok    " : "FAILED", revision ?? "", scenario, `(${checks} passed)`);
  if (!passed) console.log(stripVTControlCharacters(output).replace(/^/gm, "    "));
  return passed;
}

const asJobs = (scenarios) => scenarios.map((scenario) => ({ scenario }));
const named = process.argv.slice(2);
const jobs = named.length > 0 ? asJobs(named) : [...REVISIONS.flatMap(requiredBy), ...asJobs(OPTIONAL)];
const queue = jobs.filter(({ scenario }) => scenario !== TIMED);
let passed = 0;
async function work(waiting) {
  for (let job; (job = waiting.shift());) if (await run(job)) passed++;
}
await work(jobs.filter((job) => !queue.includes(job)));
await Promise.all(Array.from({ length: Math.min(availableParallelism(), 8) }, () => work(queue)));

console.log(`${passed} of ${jobs.length} conformance scenarios passed.`);
process.exitCode = passed === jobs.length ? 0 : 1;
