import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startMock } from "./servers/mock";
import { publishedServer, runCli } from "./support/cli";
import { expect, test } from "./support/fixtures";

const TRACE = join(import.meta.dirname, "samples/trace-v1.mcp.jsonl");

const docs = (cwd: string, ...args: string[]) => runCli(["docs", ...args], { cwd });

/** The text of each file, by its path. */
const filesIn = (folder: string) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name))
      .map((path) => [path.slice(folder.length + 1), readFileSync(path, "utf8")]),
  );

test("building only lists, and --check passes until the server changes", async ({ folder, started }) => {
  const tools = ["b", "a"].map((name) => ({ name, inputSchema: { type: "object" } }));
  const results = { "resources/list": { resources: [{ uri: "a://b", name: "b" }] } };
  const server = await started(startMock({ tools, results, capabilities: { resources: {} } }));
  const args = ["--out", "site", "--url", "https://owls.example/mcp", server.url];
  expect(await docs(folder, ...args)).toMatchObject({
    code: 0,
    stderr: "Wrote site/index.html: 2 tools, 1 resource.\n",
  });
  const written = filesIn(folder);
  expect(written["site/index.html"]).toContain("claude mcp add --transport http mock https://owls.example/mcp");
  expect(written["site/index.html"]).not.toContain("127.0.0.1");

  tools.reverse();
  expect((await docs(folder, "--check", ...args)).code).toBe(0);
  tools.pop();
  const stale = await docs(folder, "--check", "--json", ...args);
  expect(stale.code).toBe(1);
  expect(JSON.parse(stale.stdout).changed).toEqual(["site/index.html", "site/loupe/files.json"]);
  expect(filesIn(folder)).toEqual(written);
  expect(server.received.map(({ method }) => method).join()).not.toMatch(/call|read|prompts\/get/);
});

test("a list that breaks off writes nothing", async ({ folder, started }) => {
  const list = ({ res, params }) => (params?.cursor ? res.writeHead(500).end() : { tools: [], nextCursor: "2" });
  const server = await started(startMock({ results: { "tools/list": list } }));
  expect((await docs(folder, "--out", "site", server.url)).code).toBeGreaterThan(0);
  expect(filesIn(folder)).toEqual({});
});

test("a secret that the server repeats is replaced, and the author is told", async ({ folder, started }) => {
  const server = await started(startMock({ tools: [{ name: "whoami", description: "You are hunter2hunter2." }] }));
  const target = ["-H", "X-Api-Key: hunter2hunter2", `${server.url}?token=abcdef123456`];
  const { stderr } = await docs(folder, "--out", "site", ...target);
  expect(stderr).toMatch(/replaced in: whoami.*docs\/masked[^]*docs\/local-address/);
  const files = filesIn(folder);
  expect(files["site/index.html"]).toContain("X-Api-Key: YOUR_API_KEY");
  expect(JSON.stringify(files)).not.toMatch(/hunter2|abcdef123456/);
});

test("a published server's recorded call is an example, without the author's paths", async ({ folder }) => {
  const notes = join(folder, "my notes");
  mkdirSync(notes);
  writeFileSync(join(notes, "a.txt"), "Owls hunt at night.");
  const server = ["--", ...publishedServer("filesystem", notes)];
  const call = ["call", "read_text_file", "--arg", `path=${notes}/a.txt`, "--record", "calls.mcp.jsonl"];
  expect((await runCli([...call, ...server], { cwd: folder })).code).toBe(0);
  const { stderr } = await docs(
    import.meta.dirname,
    "-o",
    `${folder}/site`,
    "--trace",
    `${folder}/calls.mcp.jsonl`,
    ...server,
  );
  expect(stderr).toContain("results of 1 recorded call");
  const files = filesIn(join(folder, "site"));
  for (const text of [files["index.html"], files["recording.mcp.jsonl"]]) {
    expect(text).toContain("Owls hunt at night.");
    expect(text).toContain("/path/to/folder/a.txt");
    for (const local of [folder, "my notes", "node_modules", process.execPath]) expect(text).not.toContain(local);
  }
});

test("--run is published as written, and no card calls the author's local port", async ({ folder, started }) => {
  const server = await started(startMock({ tools: [{ name: "a" }] }));
  const run = ["--run", "node dist/server.js --path /mcp", "--trace", TRACE];
  expect((await docs(folder, "--out", "site", ...run, server.url)).stderr).toContain("docs/no-examples");
  const page = filesIn(folder)["site/index.html"];
  expect(page).toContain("mock -- node dist/server.js --path /mcp");
  expect(page).not.toContain("127.0.0.1");
});

for (const [what, prepare] of Object.entries({
  "a page of the author's": (site) => writeFileSync(join(site, "index.html"), "Mine"),
  "a page that was edited since": (site) => {
    cpSync("e2e/samples/docs-files-v1.json", join(site, "loupe/files.json"));
    writeFileSync(join(site, "index.html"), "An old page, edited\n");
  },
  "a newer release's site": (site) => {
    mkdirSync(join(site, "loupe"));
    writeFileSync(join(site, "loupe/files.json"), '{"format":"mcp-loupe-docs","version":2}');
  },
  "a link to another folder": (site) => {
    mkdirSync(join(site, "../other"));
    symlinkSync("../other", join(site, "loupe"));
  },
}))
  test(`${what} is not overwritten`, async ({ folder }) => {
    const site = join(folder, "site");
    mkdirSync(site);
    prepare(site);
    const before = filesIn(folder);
    const { code, stderr } = await docs(folder, "--out", "site", TRACE);
    expect([code, stderr]).toEqual([2, expect.stringContaining("docs/foreign-file")]);
    expect(filesIn(folder)).toEqual(before);
  });

test("an earlier release's files are replaced or removed, and the author's stay", async ({ folder }) => {
  mkdirSync(join(folder, "loupe/embed"), { recursive: true });
  cpSync("e2e/samples/docs-files-v1.json", join(folder, "loupe/files.json"));
  writeFileSync(join(folder, "index.html"), "An old page\r\n");
  writeFileSync(join(folder, "loupe/embed/old.js"), "An old chunk\n");
  writeFileSync(join(folder, "CNAME"), "owls.example");
  expect((await docs(folder, "--out", ".", TRACE)).code).toBe(0);
  expect(filesIn(folder)).toMatchObject({ "index.html": expect.stringContaining("get_order"), CNAME: "owls.example" });
  expect(existsSync(join(folder, "loupe/embed/old.js"))).toBe(false);
});

test("Markdown goes only between a README's markers, and --check watches it", async ({ folder }) => {
  const readme = join(folder, "README.md");
  const run = (...more: string[]) => docs(folder, "--markdown", "--out", "README.md", ...more, TRACE);
  writeFileSync(readme, "# Orders\n");
  expect(await run()).toMatchObject({ code: 2, stderr: expect.stringContaining("docs/no-region") });
  expect(readFileSync(readme, "utf8")).toBe("# Orders\n");

  writeFileSync(readme, "# Orders\n\n## API\n\n<!-- mcp-loupe:start -->\n<!-- mcp-loupe:end -->\n\nMine\n");
  expect(await run("--check")).toMatchObject({ code: 1, stderr: expect.stringContaining("docs/stale") });
  expect((await run()).code).toBe(0);
  expect(readFileSync(readme, "utf8")).toMatch(/^# Orders\n\n## API\n[^]*\n#### `get_order`\n[^]*end -->\n\nMine\n$/);
  expect((await run("--check")).code).toBe(0);
});

test("a folder that cannot be made is the input's fault", async ({ folder }) => {
  writeFileSync(join(folder, "file"), "");
  const { code, stderr } = await docs(folder, "--out", "file/site", TRACE);
  expect([code, stderr]).toEqual([2, expect.stringContaining("input/file")]);
});
