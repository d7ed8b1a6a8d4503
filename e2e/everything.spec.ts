import { startEverything } from "./servers/everything";
import { expect, test } from "./support/app";

// Every tool, prompt and resource of the reference server, through the page.

const PLAIN_TOOLS = {
  echo: [{ message: "hi" }, "Echo: hi"],
  "get-sum": [{ a: "2", b: "-0.5" }, "is 1.5"],
  "get-env": [{}, "PORT"],
  "get-tiny-image": [{}, "MCP logo"],
  "get-resource-reference": [{}, "Resource 1"],
  "get-resource-links": [{}, "demo://resource/dynamic/text/2"],
  "gzip-file-as-resource": [{ data: "data:text/plain,hello" }, "README.md.gz"],
  "toggle-simulated-logging": [{}, "Started simulated"],
  "toggle-subscriber-updates": [{}, "Started simulated"],
  "trigger-long-running-operation": [{ duration: "0.2", steps: "2" }, "completed"],
};
const CHOICE_TOOLS = {
  "get-annotated-message": ["messageType", "success", "Operation completed"],
  "get-structured-content": ["location", "Chicago", "humidity"],
};
const ASKING_TOOLS = [
  "get-roots-list",
  "trigger-sampling-request",
  "trigger-sampling-request-async",
  "trigger-elicitation-request",
  "trigger-elicitation-request-async",
  "trigger-url-elicitation",
  "simulate-research-query",
];

test.beforeEach(async ({ app, started }) => {
  const server = await started(startEverything("streamableHttp"));
  await app.connect(server.url);
});

test("the tools that answer by themselves", async ({ app, page }) => {
  const count = Object.keys({ ...PLAIN_TOOLS, ...CHOICE_TOOLS }).length + ASKING_TOOLS.length;
  await expect(page.getByRole("tab", { name: "Tools" })).toHaveText(`Tools${count}`);
  for (const [name, [values, expected]] of Object.entries(PLAIN_TOOLS)) {
    await app.call(name, values);
    await expect(app.result).toContainText(expected);
    await expect(app.result.getByRole("status").first()).toContainText("OK");
  }
  for (const [name, [field, choice, expected]] of Object.entries(CHOICE_TOOLS)) {
    await app.pick(name);
    await app.field(field).selectOption({ label: choice });
    await app.run();
    await expect(app.result).toContainText(expected);
  }
  await app.field("Filter").fill("is:finding -is:error -method:server/discover");
  await expect(app.log).toContainText("No row matches");

  await app.pick("get-resource-links");
  await app.result
    .getByRole("button", { name: /dynamic\/text\/2|Text Resource 2/ })
    .first()
    .click();
  await expect(app.result).toContainText("This is a plaintext resource");
});

test("the tools that ask the client", async ({ app, page }) => {
  await app.settings(async (dialog) => {
    await app.button("Add root", dialog).click();
    await app.field("URI of root 1").fill("file:///my/project");
  }, "Client");
  await expect(app.rows("roots/list").last()).toBeVisible();
  await expect(async () => {
    await app.call("get-roots-list");
    await expect(app.result).toContainText("file:///my/project", { timeout: 1000 });
  }).toPass();

  await app.call("trigger-sampling-request", { prompt: "Name a star" });
  await expect(app.question).toContainText("Name a star");
  await app.field("Reply", app.question).fill("Vega");
  await app.button("Send reply").click();
  await expect(app.result).toContainText("Vega");

  await app.call("trigger-sampling-request-async", { prompt: "Again" });
  await app.button("Use a test reply").click();
  await expect(app.result).toContainText("This is a test reply from Loupe.");

  for (const tool of ["trigger-elicitation-request", "trigger-elicitation-request-async"]) {
    await app.call(tool);
    await app.field("name", app.question).fill("NAME-MARK");
    await app.button("Accept").click();
    await expect(app.result).toContainText("NAME-MARK");
  }

  await app.call("trigger-url-elicitation", { url: `${app.url}icon.svg?full=url` });
  await expect(app.question).toContainText(`${app.url}icon.svg?full=url`);
  const opened = page.context().waitForEvent("page");
  await app.button("Open and accept").click();
  await expect(await opened).toHaveURL(/full=url/);
  await expect(app.result).toContainText("User completed");

  await app.pick("simulate-research-query");
  await app.field("topic").fill("python");
  await app.field("ambiguous").selectOption({ label: "true" });
  await app.run();
  await app.field("interpretation", app.question).selectOption({ index: 1 });
  await app.button("Accept").click();
  await expect(app.result).toContainText("Research Report");
});

test("the prompts, resources and templates", async ({ app, page }) => {
  await app.section("Prompts");
  await expect(page.getByRole("tab", { name: "Prompts" })).toHaveText("Prompts4");
  const prompts = {
    "simple-prompt": [{}, "simple prompt"],
    "args-prompt": [{ city: "Oslo" }, "Oslo"],
    "resource-prompt": [{ resourceType: "Text", resourceId: "3" }, "Resource 3"],
  };
  for (const [name, [values, expected]] of Object.entries(prompts)) {
    await app.call(name, values);
    await expect(app.result).toContainText(expected);
  }
  await app.pick("completable-prompt");
  await app.field("department").fill("Eng");
  await page.getByRole("option", { name: "Engineering" }).click();
  await app.field("name").fill("A");
  await page.getByRole("option", { name: "Alice" }).click();
  await app.run();
  await expect(app.result).toContainText(/Alice.*Engineering/);

  await app.section("Resources");
  const resources = await page.getByRole("listbox", { name: "resources" }).getByRole("option").all();
  expect(resources.length).toBeGreaterThan(5);
  for (const resource of resources) {
    await resource.click();
    await app.button("Read").click();
    await expect(app.result.getByRole("status").first()).toContainText("OK");
  }
  await page.getByLabel("Subscribe to updates").check();
  await expect(app.rows("resources/subscribe")).toContainText("ok");
  await app.field("Level of server messages").selectOption("debug");
  await expect(app.rows("logging/setLevel")).toContainText("ok");

  await app.section("Templates");
  for (const kind of ["text", "blob"]) {
    await app.pick(`demo://resource/dynamic/${kind}/{resourceId}`);
    await app.field("resourceId").fill("7");
    await app.field("resourceId").press("Control+Enter");
    await expect(app.result).toContainText("Resource 7");
  }
});
