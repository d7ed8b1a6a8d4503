import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startEverything } from "./servers/everything";
import { json, startMock, text } from "./servers/mock";
import { startModernServer } from "./servers/modern";
import { startSocketServer } from "./servers/socket";
import { startWorkload } from "./servers/spawn";
import { startWebSocketServer } from "./servers/websocket";
import { publishedServer, runCli, startCli } from "./support/cli";
import { expect, test } from "./support/fixtures";
import { PIPE_SERVER } from "./support/processes";
import { selfSigned } from "./support/tls";

const EVERYTHING = ["--", ...publishedServer("everything")];
const ECHO = ["call", "echo", "--args", '{"message":"hi"}'];
const call = (tool, args, ...rest) => ["call", tool, "--args", JSON.stringify(args), ...rest];

async function succeed(args, options?) {
  const run = await runCli(args, options);
  expect(run.code, run.stderr).toBe(0);
  return run;
}

test("lists, reads, prompts and sends over stdio", async () => {
  const tools = await succeed(["list", "tools", ...EVERYTHING]);
  expect(tools.stdout).toContain("get-sum  a: number, b: number\n");
  expect(tools.stderr).toContain("server stderr: Starting");
  const [{ uri }] = JSON.parse((await succeed(["list", "resources", "--json", ...EVERYTHING])).stdout).resources;
  expect((await succeed(["read", uri, ...EVERYTHING])).stdout).toMatch(/^# /);
  const prompt = await succeed(["prompt", "args-prompt", "--args", "-", ...EVERYTHING], { input: '{"city":"Oslo"}' });
  expect(prompt.stdout).toMatch(/^\[user\]\n.*Oslo/);
  expect(await succeed(["send", "ping", "-q", ...EVERYTHING])).toMatchObject({ stdout: "{}\n", stderr: "" });
});

test("shows progress, follows a required task, and never waits for an answer to a question", async () => {
  const [progress, task, elicitation, sampling] = await Promise.all([
    succeed(call("trigger-long-running-operation", { duration: 0.2, steps: 2 }, "--json", ...EVERYTHING)),
    succeed(call("simulate-research-query", { topic: "owls" }, ...EVERYTHING)),
    succeed(call("trigger-elicitation-request", {}, ...EVERYTHING)),
    runCli(call("trigger-sampling-request", { prompt: "hi" }, ...EVERYTHING)),
  ]);
  expect(progress.stderr).toContain("progress: 1/2");
  expect(JSON.parse(progress.stdout).content[0].text).toContain("completed");
  expect(task.stdout).toContain("owls");
  expect(task.stderr).toContain("task: working");
  expect(elicitation.stderr).toContain("declined: the server sent elicitation/create");
  expect(sampling).toMatchObject({ code: 1, stderr: expect.stringContaining("sampling/createMessage") });
});

test("runs server-filesystem and server-memory, from flags and from a config", async ({ folder }) => {
  const path = join(folder, "two words.txt");
  writeFileSync(join(folder, "args.json"), `\ufeff${JSON.stringify({ path, content: "é" })}\r\n`, "utf16le");
  const filesystem = ["--", ...publishedServer("filesystem", ".")];
  const npmStart = { INIT_CWD: folder, npm_lifecycle_event: "start", npm_package_name: "mcp-loupe" };
  await succeed(["call", "write_file", "--args", "@args.json", ...filesystem], { env: npmStart });
  expect((await succeed(call("read_text_file", { path }, "--cwd", folder, ...filesystem))).stdout).toBe("é\n");

  const MEMORY_FILE_PATH = join(folder, "memory.jsonl");
  const [command, ...args] = publishedServer("memory");
  const entities = [{ name: "Ada", entityType: "person", observations: [] }];
  await succeed(
    call("create_entities", { entities }, "-e", `MEMORY_FILE_PATH=${MEMORY_FILE_PATH}`, "--", command, ...args),
  );
  expect(readFileSync(MEMORY_FILE_PATH, "utf8")).toContain("Ada");
  const mcpServers = { memory: { command, args, env: { MEMORY_FILE_PATH } }, other: { command } };
  writeFileSync(join(folder, "mcp.json"), JSON.stringify({ mcpServers }));
  const readGraph = ["call", "read_graph", "--config", "mcp.json"];
  expect((await succeed([...readGraph, "--server", "memory"], { cwd: folder })).stdout).toContain("Ada");
  const unchosen = await runCli(readGraph, { cwd: folder });
  expect(unchosen).toMatchObject({ code: 2, stderr: expect.stringContaining("--server: memory, other") });
});

test("a config's envFile is read whatever its line ends and blank lines", async ({ folder }) => {
  const NOTE = "a\n  # b\n  \nc";
  writeFileSync(join(folder, ".env"), `CITY=Zürich\r  \rPORT=3000\r\n  # A comment\nNOTE="${NOTE}"\nLAST=1\n`);
  const server = { command: process.execPath, args: [PIPE_SERVER], envFile: join(folder, ".env") };
  writeFileSync(join(folder, "mcp.json"), JSON.stringify({ servers: { server } }));
  const { stdout } = await succeed(["call", "about", "--json", "--config", "mcp.json"], { cwd: folder });
  expect(JSON.parse(stdout).structuredContent.env).toMatchObject({ CITY: "Zürich", PORT: "3000", NOTE, LAST: "1" });
});

const TRANSPORTS = {
  HTTP: () => startEverything("streamableHttp"),
  SSE: () => startEverything("sse"),
  WebSocket: () => startWebSocketServer({ subprotocol: "required" }),
  TCP: () => startSocketServer({ host: "127.0.0.1", port: 0 }),
  Unix: (folder) => startSocketServer({ path: join(folder, "mcp.sock") }),
};
for (const [name, start] of Object.entries(TRANSPORTS)) {
  test(`calls a tool over ${name}`, async ({ started, folder }) => {
    const { url } = await started(start(folder));
    expect((await succeed([...ECHO, url])).stdout).toBe("Echo: hi\n");
  });
}

test("speaks 2026-07-28", async ({ started }) => {
  const { url } = await started(startModernServer());
  const { stdout } = await succeed(["list", "tools", "--json", url]);
  expect(JSON.parse(stdout)).toMatchObject({ resultType: "complete", tools: expect.any(Array) });
});

test("sends headers and a client certificate", async ({ started, folder }) => {
  const pems = await selfSigned();
  for (const part of ["cert", "key"]) writeFileSync(join(folder, part), pems[part]);
  const mock = await started(startMock({ tls: { ...pems, ca: pems.cert, requestCert: true } }));
  const args = [...ECHO, mock.url, "--cert", "cert", "--key", "key", "--header", 'X-Cred: {"a":"b c"}'];
  expect((await runCli(args, { cwd: folder })).code).toBe(3);
  await succeed([...args, "--ca", "cert"], { cwd: folder });
  await succeed([...args, "--insecure"], { cwd: folder });
  expect(mock.sent("tools/call")[0].headers["x-cred"]).toBe('{"a":"b c"}');
});

test("--json is the result as it came, whole, and quiet when the reader leaves", async ({ started }) => {
  const { url } = await started(startWorkload());
  const odd = (tool, ...rest) => runCli(["call", tool, "--json", `${url}/fidelity`, ...rest]);
  expect(await odd("big_numbers")).toMatchObject({
    code: 0,
    stdout: '{"content":[],"structuredContent":{"id":9007199254740993,"price":1.10,"huge":1e400}}\n',
  });
  expect((await odd("duplicate_keys")).stdout).toContain('{"a":"FIRST","a":"SECOND"}');
  expect((await odd("echo", "--args", '{"id":9007199254740993}')).stdout).toContain("9007199254740993");
  expect(await odd("wrong_output")).toMatchObject({ code: 1, stderr: expect.stringContaining("tools/output-schema") });

  const big = call("big", { megabytes: 5 }, "--json", `${url}/small`);
  expect(JSON.parse((await succeed(big)).stdout).content[0].text.length).toBeGreaterThan(4e6);
  const { child, ended } = startCli(big);
  child.stdout.once("data", () => child.stdout.destroy());
  expect(await ended).toMatchObject({ code: 0, stderr: expect.not.stringContaining("EPIPE") });
});

test("neutralises terminal escapes everywhere, and keeps the JSON value", async ({ started }) => {
  const said = "a\x1b]0;title\x07\x9b2J\u202eb\rc";
  const refuse = ({ res, id }) => json(res, { jsonrpc: "2.0", id, error: { code: 1, message: said, data: said } });
  const tools = [{ name: said, description: said, inputSchema: { type: "object" } }];
  const { url } = await started(startMock({ tools, results: { say: text(said), refuse } }));
  const runs = await Promise.all([
    runCli(["call", "say", "--json", url]),
    runCli(["call", "say", url]),
    runCli(["call", "refuse", url]),
    runCli(["list", "tools", url]),
    runCli(["list", "tools", "--", process.execPath, "-e", `console.error(${JSON.stringify(said)})`]),
  ]);
  for (const { stdout, stderr } of runs) {
    expect(stdout + stderr).toContain("\\u001b]0;title");
    expect(stdout + stderr).not.toMatch(/(?!\n)[\p{Cc}\u202e]/u);
  }
  expect(JSON.parse(runs[0].stdout)).toEqual(text(said));
});

test("the exit status and the message say what went wrong", async ({ started }) => {
  const results = {
    fail: { ...text("No."), isError: true },
    hang: () => new Promise(() => {}),
    locked: ({ res }) => res.writeHead(401).end(),
  };
  const { url } = await started(startMock({ results }));
  const gone = await startMock();
  await gone.stop();
  const cases = [
    [1, "The tool reported an error", "call", "fail", url],
    [1, "-32601", "send", "no/such", url],
    [1, "--timeout", "call", "hang", "--timeout", "2", url],
    [2, "Did you mean list?", "lsit", "tools", url],
    [2, "No server is given", "list", "tools"],
    [2, "no file missing.mcp.jsonl", "missing.mcp.jsonl", "--no-open"],
    [2, "__proto__ is not set", "list", "tools", "-e", "__proto__", "--", "node"],
    [2, "more than one way", "list", "tools", url, "--", "node"],
    [2, "line 1, column", "call", "x", "--args", "{a:1}", url],
    [2, "no such file", "call", "x", "--args", "@missing.json", url],
    [2, "not a valid header name", "list", "tools", "-H", "a b: c", url],
    [2, "no certificate or key", "list", "tools", "--ca", "package.json", url],
    [3, "401", "call", "locked", url],
    [3, "401", "send", "tools/call", "--args", '{"name":"locked"}', url],
    [3, "./no-such-server", "list", "tools", "--", "./no-such-server"],
  ];
  for (const [code, message, ...args] of cases) {
    expect.soft(await runCli(args), args.join(" ")).toMatchObject({ code, stderr: expect.stringContaining(message) });
  }
  const refused = await runCli(["list", "tools", "--json", gone.url]);
  expect(refused.code).toBe(3);
  expect(JSON.parse(refused.stdout).findings[0].severity).toBe("error");
});

test("SIGTERM ends a command and its server", async () => {
  const stubborn = "console.error(`pid ${process.pid}.`); setInterval(() => {}, 1000)";
  const { child, output, ended } = startCli(["list", "tools", "--", process.execPath, "-e", stubborn]);
  await expect.poll(() => output.stderr).toMatch(/pid \d+\./);
  child.kill("SIGTERM");
  expect((await ended).code).toBe(143);
  await expect(() => expect(() => process.kill(Number(/pid (\d+)/.exec(output.stderr)[1]), 0)).toThrow()).toPass();
});

test("serves the page until Ctrl+C, and refuses a port that is taken", async () => {
  const { child, output, ended } = startCli(["--no-open", "--port", "0"]);
  try {
    await expect.poll(() => output.stdout).toMatch(/http:\S+\n/);
    const link = new URL(/http:\S+/.exec(output.stdout)[0]);
    expect(await (await fetch(link)).text()).toContain("<title>Loupe");
    expect((await runCli(["--no-open", "--port", link.port])).code).toBe(2);
  } finally {
    child.kill("SIGINT");
  }
  expect((await ended).code).toBe(0);
});
