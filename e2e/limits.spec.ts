import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { json, startMock } from "./servers/mock";
import { startUnruly } from "./servers/unruly-http";
import { SCRIPT } from "./servers/unruly.mjs";
import { expect, test } from "./support/app";
import { runCli } from "./support/cli";

const STDIO = ["--", process.execPath, SCRIPT];

/** Runs the command with little memory, and expects a refusal rather than a crash. */
async function expectRefusal(args, said, megabytes = 256) {
  const { code, stdout, stderr } = await runCli(args, { env: { NODE_OPTIONS: `--max-old-space-size=${megabytes}` } });
  expect((stdout + stderr).slice(-2000), args.join(" ")).toContain(said);
  expect([1, 2, 3]).toContain(code);
  return code;
}

test("a frame over 64 MB is refused on each transport", async ({ started }) => {
  const { urls } = await started(startUnruly());
  for (const target of [[urls.HTTP], [urls.SSE], [urls.WebSocket], STDIO])
    await expectRefusal(["call", "huge", ...target], "limit/frame");
});

test("deep nesting, a huge batch and endless pages are refused", async ({ started }) => {
  const batch = ({ res }) => json(res, `[${"1,".repeat(2e6)}1]`);
  const deep = `{"content":${"[".repeat(1e6)}${"]".repeat(1e6)}}`;
  const { url } = await started(startMock({ results: { deep, batch } }));
  await expectRefusal(["call", "deep", url], "512 levels");
  await expectRefusal(["call", "batch", url], "1000 messages in a batch");
  await expectRefusal(["list", "prompts", ...STDIO, "--pages"], "10,000 pages");
});

test("endless small messages and endless stderr end the connection", async () => {
  await expectRefusal(["call", "flood", "--json", ...STDIO], "limit/events", 512);
  await expectRefusal(["call", "chatter", "--json", ...STDIO], "limit/events", 512);
});

test("a trace that is too large, or a gzip bomb, is refused", async ({ folder }) => {
  const file = join(folder, "trace.jsonl");
  const bomb = (first, line) => {
    const member = gzipSync(line.repeat(10e6 / line.length));
    writeFileSync(file, Buffer.concat([gzipSync(first), ...Array(101).fill(member)]));
  };
  const header = '{"format":"mcp-trace","version":1}\n';
  writeFileSync(file, header);
  truncateSync(file, 1.1e9);
  expect(await expectRefusal(["check", file], "larger than 1.0 GB")).toBe(2);
  bomb(header, `${" ".repeat(9999)}\n`);
  await expectRefusal(["check", file], "larger than 1.0 GB");
  bomb(header, "x\n");
  await expectRefusal(["check", file], "cannot be read");
  bomb(header, "x");
  await expectRefusal(["check", file], "does not fit in the memory");
  bomb("", '{"jsonrpc":"2.0","method":"a"}\n');
  await expectRefusal(["check", file], "does not fit in the memory");
});
