// A server that misbehaves when a tool is called. Run as a script it speaks stdio; `unruly` fits any other channel.
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export const SCRIPT = fileURLToPath(import.meta.url);

const TOOLS = ["echo", "hang", "flood", "chatter", "huge"].map((name) => ({ name, inputSchema: { type: "object" } }));
const NOTE = '{"jsonrpc":"2.0","method":"notifications/message","params":{"level":"info","data":1}}';

/** Writes until the reader leaves. */
async function endlessly(write, text) {
  const once = () => new Promise((resolve) => write(text, resolve));
  while (!(await Promise.all(Array.from({ length: 500 }, once))).some(Boolean)) await new Promise(setImmediate);
}

/** `write(text, done)` sends one frame, and gives `done` an error if it could not. */
export const unruly =
  (write, chatter = write) =>
  (line) => {
    const { id, method, params } = JSON.parse(line);
    const answer = (body) => write(JSON.stringify({ jsonrpc: "2.0", id, ...body }), () => {});
    const say = (text) => answer({ result: { content: [{ type: "text", text }] } });
    const serverInfo = { name: "unruly", version: "1" };
    if (id === undefined) return;
    if (method === "initialize")
      answer({
        result: {
          protocolVersion: params.protocolVersion,
          capabilities: { tools: {}, ...(process.argv.includes("--pages") && { prompts: {} }) },
          serverInfo,
        },
      });
    else if (method === "tools/list") answer({ result: { tools: TOOLS } });
    else if (method === "prompts/list") answer({ result: { prompts: [], nextCursor: `${id}` } });
    else if (method !== "tools/call") answer({ error: { code: -32601, message: "Method not found" } });
    else if (params.name === "echo") say(`process ${process.pid}`);
    else if (params.name === "huge") say("x".repeat(65e6));
    else if (params.name === "hang") write(NOTE, () => {});
    else if (params.name === "flood") void endlessly(write, NOTE);
    else void endlessly(chatter, "x".repeat(20_000));
  };

if (process.argv[1] === SCRIPT) {
  const to = (stream) => (text, done) => stream.write(`${text}\n`, done);
  createInterface(process.stdin)
    .on("line", unruly(to(process.stdout), to(process.stderr)))
    .on("close", () => process.exit());
}
