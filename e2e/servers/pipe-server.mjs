// A stdio server with the habits of real ones, chosen by flags. Its one tool tells how it was started.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";

const has = (flag) => process.argv.includes(flag);
const children = [];

if (has("--noisy")) {
  console.log("\n> start");
  console.error("Server running on stdio");
}
if (has("--stubborn")) {
  const idle = ["-e", "process.on('SIGTERM', () => {}); setInterval(() => {}, 1000)"];
  for (const detached of [false, true]) children.push(spawn(process.execPath, idle, { detached, stdio: "ignore" }).pid);
  process.on("SIGTERM", () => console.log("shutting down"));
  setInterval(() => {}, 1000);
}

function write(message) {
  const text = JSON.stringify({ jsonrpc: "2.0", ...message });
  process.stdout.write(
    has("--content-length") ? `Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}` : `${text}\n`,
  );
}

let initialized = false;

function handle({ id, method, params }) {
  if (!initialized && method !== "initialize" && has("--initialize-first")) process.exit(1);
  initialized = true;
  if (id === undefined) return;
  if (params?.name === "crash") process.kill(process.pid, "SIGKILL");
  if (params?.name === "hang") return;
  const about = {
    argv: process.argv.slice(2),
    env: process.env,
    cwd: process.cwd(),
    pids: [process.pid, ...children],
    word: "é",
  };
  const result = {
    initialize: {
      protocolVersion: "2025-11-25",
      capabilities: { tools: {} },
      serverInfo: { name: "pipe", version: "1" },
    },
    ping: {},
    "tools/list": { tools: ["about", "crash", "hang"].map((name) => ({ name, inputSchema: { type: "object" } })) },
    "tools/call": { content: [], structuredContent: about },
  }[method];
  write(result ? { id, result } : { id, error: { code: -32601, message: "Method not found" } });
}

function readCounted() {
  let buffer = Buffer.alloc(0);
  process.stdin.on("data", (chunk) => {
    buffer = Buffer.concat([buffer, chunk]);
    for (let end = buffer.indexOf("\r\n\r\n"); end >= 0; end = buffer.indexOf("\r\n\r\n")) {
      const stop = end + 4 + Number(/^Content-Length: (\d+)/m.exec(buffer.subarray(0, end))[1]);
      if (buffer.length < stop) return;
      handle(JSON.parse(buffer.subarray(end + 4, stop)));
      buffer = buffer.subarray(stop);
    }
  });
}

// Like some real servers, it dies of a line that is not JSON.
const readLines = () => createInterface(process.stdin).on("line", (line) => handle(JSON.parse(line)));

setTimeout(has("--content-length") ? readCounted : readLines, has("--slow") ? 4500 : 0);
