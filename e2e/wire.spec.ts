import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { openStream, reply, startMock, text } from "./servers/mock";
import { startWorkload } from "./servers/spawn";
import { expect, test } from "./support/app";
import { weigh } from "./support/weight";

test("every odd answer is shown as it was sent", async ({ app, started }) => {
  const server = await started(startWorkload());
  await app.connect(`${server.url}/fidelity`);
  const expected = {
    big_numbers: [["9007199254740993", "1.10", "1e400"]],
    unknown_fields: [["ok", "KEEP-ME"]],
    unknown_content: [["VIDEO-MARK", "SIBLING"], "sdk/rejects"],
    duplicate_keys: [["SECOND"], "json/duplicate-key"],
    broken_json: [["BROKEN-MARK", "Failed"], "json/invalid"],
    null_error: [["NULL-ERROR-MARK"], "jsonrpc/result-and-error"],
    wrong_output: [["WRONG-TYPE-MARK"], "tools/output-schema"],
  };
  for (const [tool, [marks, finding]] of Object.entries(expected)) {
    await app.call(tool);
    for (const mark of marks) await expect(app.result).toContainText(mark);
    if (finding) await expect(app.finding(finding, app.result)).toBeVisible();
    await app.button("Show this exchange in the log").click();
    await expect(app.log).toContainText(marks[0]);
  }

  await app.rows("big_numbers").click();
  await app.log.getByRole("tab", { name: "Raw" }).click();
  await expect(app.log).toContainText('{"id":9007199254740993,"price":1.10,"huge":1e400}');
  await app.button("Copy as JSON").click();
  expect(await app.clipboard()).toContain('{"id":9007199254740993,"price":1.10,"huge":1e400}');
  await app.rows("duplicate_keys").click();
  await expect(app.log).toContainText('{"a":"FIRST","a":"SECOND"}');
  await app.button("Show the result").click();
  await app.button("Raw", app.result).click();
  await expect(app.result).toContainText('{"a":"FIRST","a":"SECOND"}');
});

test("a flood loses nothing, and the log follows only from the bottom", async ({ app, page, started }) => {
  const server = await started(startWorkload());
  await app.connect(`${server.url}/small`);
  await app.call("flood");
  await expect(app.result).toContainText("FLOOD-DONE");
  await expect(app.rows("tools/call")).toContainText("+10,000");
  await app.button("Fold rows under their call").click();
  await expect(app.rows("event 9999")).toBeInViewport();
  expect(await app.rows().count()).toBeLessThan(60);

  const grid = app.log.getByRole("grid");
  await grid.press("Home");
  await expect(app.rows("connecting")).toBeInViewport();
  await app.call("flood", { count: "5" });
  await expect(app.result.getByLabel("Earlier answers")).toBeVisible();
  await expect(app.result).toContainText("FLOOD-DONE");
  await grid.press("ArrowDown");
  await expect(app.rows("server/discover")).toHaveAttribute("aria-selected", "true");
  await expect(app.rows("connecting")).toBeInViewport();
  await page.keyboard.press("Escape");
  await app.button("Latest").click();
  await expect(app.log.getByText("info flood event 4", { exact: true })).toBeInViewport();

  await app.field("Filter").fill("method:notifications/message dir:in");
  await expect(app.log).toContainText("10,005 of");
  await app.button("Disconnect").click();
  await expect(app.log).toContainText("10,005 of");
});

test("5,000 tools are all there, and few are drawn", async ({ app, page, started }) => {
  const server = await started(startWorkload());
  await app.connect(`${server.url}/many`);
  await expect(page.getByRole("tab", { name: "Tools" })).toContainText("5,003");
  expect(await page.getByRole("listbox").getByRole("option").count()).toBeLessThan(60);
  await page.getByRole("listbox").press("End");
  await expect(page.getByRole("option", { name: /^tool_04999/ })).toBeInViewport();
  await app.call("tool_03210", { query: "x" });
  await expect(app.result).toContainText("tool_03210");
});

test("the first screen loads at most 115 kB", async ({ app, page }) => {
  const loaded = weigh(app);
  await page.goto(app.url, { waitUntil: "networkidle" });
  await expect(app.button("Try the demo")).toBeVisible();
  expect(await loaded()).toBeLessThanOrEqual(115_000);
});

test("a request can be copied as cURL, edited and resent", async ({ app, started }) => {
  const server = await started(
    startMock({ tools: [{ name: "t", inputSchema: { type: "object", properties: { x: { type: "string" } } } }] }),
  );
  await app.settings(async (dialog) => {
    await dialog.getByLabel("Authentication").selectOption("Bearer token");
    await app.field("Token").fill("SECRET");
  });
  await app.connect(server.url);
  await app.call("t", { x: "it's $(echo no)" });
  await app.rows("tools/call").click();
  await app.button("Copy as cURL").click();
  await promisify(execFile)("bash", ["-c", await app.clipboard()], { env: { PATH: process.env.PATH } });
  const [original, copied] = server.sent("tools/call");
  expect(copied.body).toBe(original.body);
  expect(copied.headers.authorization).toBe("Bearer REDACTED");

  await app.button("Edit and resend").click();
  const editor = app.field("Raw text");
  await editor.fill((await editor.inputValue()).replace(/"x":"[^"]*"/, '"x": 1.50'));
  await app.button("Send").click();
  await expect(app.result).toContainText("done");
  expect(server.wires().at(-1)).toBe('{"x": 1.50}');
  expect(server.sent("tools/call").at(-1).id).not.toBe(original.id);
});

test("the console sends any method and any text", async ({ app, started }) => {
  const server = await started(startMock({ results: { "my/method": { answer: 42 } } }));
  await app.connect(server.url);
  await app.section("Console");
  await app.field("Method").fill("my/method");
  await app.button("Send").click();
  await expect(app.result).toContainText("42");
  await app.button("Raw text").click();
  await app.field("Raw text").fill("{not json");
  await app.field("Raw text").press("Control+Enter");
  await expect(app.rows("(unreadable)")).toContainText("202");
  expect(server.received.at(-1).body).toBe("{not json");
});

test("a timeout says who gave up, cancels, and logs the late answer", async ({ app, started }) => {
  let answer;
  const server = await started(
    startMock({
      tools: [{ name: "slow", inputSchema: { type: "object" } }],
      results: {
        slow({ res, id }) {
          const send = openStream(res);
          answer = () => send(reply(id, text("late")));
        },
      },
    }),
  );
  await app.connect(server.url);
  await app.pick("slow");
  await app.settings(() => app.field("Timeout (seconds)").fill("0.5"));
  await app.run();
  await expect(app.finding("client/timeout")).toContainText(/Loupe gave up.*"Timeout" in the server's settings/s);
  await expect
    .poll(() => server.sent("notifications/cancelled")[0]?.params.requestId)
    .toBe(server.sent("tools/call")[0].id);
  answer();
  await expect(app.rows("slow")).toContainText("late");
});

test("output is judged by the revision, and only the structured part is checked", async ({ app, started }) => {
  const inputSchema = { type: "object" };
  const server = await started(
    startMock({
      tools: [
        { name: "list", inputSchema, outputSchema: { type: "array" } },
        {
          name: "sum",
          inputSchema,
          outputSchema: { type: "object", properties: { result: { type: "integer" } }, required: ["result"] },
        },
      ],
      results: {
        sum: { ...text("3"), structuredContent: { result: 3 } },
        "tools/call": { content: [], structuredContent: { result: "3" } },
      },
    }),
  );
  await app.connect(server.url);
  await expect(app.page.locator('[data-finding^="schema/output"]')).toBeVisible();
  await app.run();
  await expect(app.finding("tools/output-schema")).toBeVisible();
  await app.call("sum");
  await expect(app.result).toContainText("OK");
  await expect(app.result.locator("[data-finding]")).toHaveCount(0);
});
