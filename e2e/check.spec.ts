import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { startMock } from "./servers/mock";
import { expect, test } from "./support/app";
import { runCli } from "./support/cli";
import { progress } from "./support/rule-cases";
import { V2025_11_25, Talk } from "./support/talk";

const properties = { any: true, either: { type: ["string", "null"] }, vague: {} };
const LOOSE = { name: "loose", description: "Takes anything.", inputSchema: { type: "object", properties } };
const ids = ({ stdout }) => JSON.parse(stdout).findings.map(({ id }) => id);

test("the page checks traffic without a click, probes on request and remembers what is switched off", async ({
  app,
  page,
  started,
}) => {
  const server = await started(startMock({ tools: [{ ...LOOSE, name: "two words" }] }));
  await app.connect(server.url);
  await app.section("Check");
  const view = page.getByRole("region", { name: "Check", exact: true });
  await expect(app.finding("tools/name", view).getByRole("link", { name: "Specification" })).toHaveAttribute(
    "href",
    "https://modelcontextprotocol.io/specification/2025-11-25/server/tools",
  );
  expect(server.sent("ping")).toEqual([]);

  await app.button("Run probes").click();
  await expect(app.finding("probe/cursor", view)).toBeVisible();
  await view.getByText(/^Not applicable \(/).click();
  await expect(view).toContainText("A page cannot set Origin");
  expect(server.sent("tools/call")).toEqual([]);

  await app.finding("tools/name", view).getByRole("button", { name: "Show in the log" }).click();
  await app.log.getByRole("tab", { name: "Findings" }).click();
  await expect(app.finding("tools/name", app.log)).toBeVisible();

  await app.button("Switch off schema/no-type").click();
  await app.open();
  await app.connect(server.url);
  await app.section("Check");
  await expect(app.button("Switch on schema/no-type")).toBeVisible();
  await expect(app.button("Switch off schema/no-type")).toBeHidden();
});

test("the command checks a server and its trace, and fails only as asked", async ({ started, folder }) => {
  const server = await started(startMock({ tools: [LOOSE] }));
  const check = (...words) => runCli(["check", ...words]);
  const file = join(folder, "a.mcp.jsonl");

  const probed = await check(server.url, "--record", file, "--costs");
  expect(probed.code).toBe(1);
  expect(probed.stdout).toMatch(/about \d+ tokens[^]*probe\/origin[^]*https:\/\/modelcontextprotocol.io\/[^]*Advice/);
  expect(server.sent("tools/call")).toEqual([]);

  const plain = await check(file, "--json");
  expect(plain.code).toBe(0);
  expect(ids(plain)).toEqual(expect.arrayContaining(["schema/boolean-schema", "schema/type-array", "schema/no-type"]));
  expect((await check(file, "--strict")).code).toBe(1);
  expect((await check(file, "--strict", "--ignore", "schema/bool*", "--ignore", "sdk/rejects")).code).toBe(0);
  expect(JSON.stringify(JSON.parse((await check(file, "--definition", "loose")).stdout))).toContain('"strict":true');
  expect((await check(join(folder, "missing.jsonl"))).code).toBe(2);

  const typed = {
    name: "add",
    inputSchema: { type: "object", properties: { a: { type: "number" } }, required: ["a"] },
  };
  const lax = await started(startMock({ tools: [typed, LOOSE] }));
  await check(lax.url, "--no-probes", "--grade", "add");
  expect(new Set(lax.sent("tools/call").map(({ params }) => params.name))).toEqual(new Set(["add"]));
});

test("the command groups findings, and a run that could not judge is no pass", async ({ started, folder }) => {
  const tools = ["a", "b", "c"].map((name) => ({ name, inputSchema: { type: "object", properties: { x: {} } } }));
  const intercept = ({ res, method, headers }) => method === "ping" || (headers.origin && res.writeHead(403).end());
  const { url } = await started(startMock({ tools, intercept }));
  const check = (...words) => runCli(["check", ...words]);

  const plain = await check(url, "--no-probes", "--strict", "--ignore", "advice/misspelt");
  expect(plain.code).toBe(0);
  expect(plain.stderr).toContain("--ignore advice/misspelt matches no id");
  expect(plain.stdout).toContain("An argument has no type (3) [schema/no-type]");
  expect(plain.stdout.match(/Add "type"/g)).toHaveLength(1);
  expect(plain.stdout).toContain("9 pieces of advice");
  expect(plain.stdout).not.toContain("Not applicable");
  const quiet = await check(url, "--no-probes", "--verbose", "--ignore", "advice/*");
  expect(quiet.stdout).toMatch(/^Passed[^]*Not applicable[^]*rules passed\n.*--host all\.\n$/);

  const silent = await check(url, "--strict", "--timeout", "2", "--json", "--protocol", "2024-11-05");
  expect(silent.code).toBe(1);
  expect(JSON.parse(silent.stdout).rules).toContainEqual(
    expect.objectContaining({ id: "probe/ping", status: "skipped", verdict: "unjudged" }),
  );

  const file = join(folder, "unanswered.jsonl");
  writeFileSync(file, '{"jsonrpc":"2.0","id":1,"method":"tools/list"}\n');
  expect(await check(file)).toMatchObject({ code: 1, stdout: expect.stringContaining("Nothing could be judged") });
});

test("a trace is checked too, with repeats counted and nothing to send", async ({ app, page }) => {
  const talk = new Talk(V2025_11_25);
  for (const value of [1, 2, 3]) progress(talk, value);
  const buffer = Buffer.from(talk.trace.events.map(({ text }) => text).join("\n"));
  await app.open();
  await app.button("Traces").click();
  await page
    .getByRole("dialog")
    .locator("input[type=file]")
    .setInputFiles({ name: "a.jsonl", mimeType: "text/plain", buffer });
  await app.section("Check");
  await expect(app.finding("progress/unknown-token")).toContainText("3 times");
  await expect(app.button("Run probes")).toBeHidden();
});
