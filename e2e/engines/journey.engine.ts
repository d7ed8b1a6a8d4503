import { Key } from "selenium-webdriver";
import { cases, serve } from "../servers/cors.mjs";
import { startViewServer } from "../servers/apps";
import { startMock, text } from "../servers/mock";
import { startModel } from "../servers/model";
import { startLoupe } from "../support/bridge";
import { listen } from "../support/listen";
import { serveDist } from "../support/static";
import { expect, test } from "./user";

const RESULT = "[aria-label=Result]";
const BIG = "9007199254740993";

const startGreeter = () =>
  startMock({
    session: true,
    tools: [
      {
        name: "greet",
        inputSchema: { type: "object", properties: { name: { type: "string" }, id: { type: "integer" } } },
      },
    ],
    results: { greet: ({ params }) => text(`Hello ${params.arguments.name}`) },
  });

// The browser stays for all tests, so each gets an origin with nothing stored.
test.beforeEach(async ({ user, started }) => user.open((await started(serveDist())).url));

test("calls from the form and from the JSON editor go out digit for digit, and their recording reopens", async ({
  user,
  started,
}) => {
  const server = await started(startGreeter());
  await user.connect(server.url);
  await user.fill("name", "owl");
  await user.fill("id", BIG);
  await user.click("Run");
  await user.sees("Hello owl", RESULT);

  await user.click("JSON", "[aria-label='Edit as'] button");
  await user.click("", ".view-lines");
  await user.pressControl("a");
  await user.type('{"name":"wren","id":1.0}');
  await user.pressControl(Key.ENTER);
  await user.sees("Hello wren", RESULT);
  expect(server.wires()).toEqual([`{"name":"owl","id":${BIG}}`, '{"name":"wren","id":1.0}']);

  await user.click("Disconnect");
  await user.driver.navigate().refresh();
  await user.click("Traces");
  await user.click("", "[aria-label=Recordings] button");
  await user.sees("Recorded", "[aria-label=Trace]");
  await user.sees("Hello wren", RESULT);
});

test("the doctor names a header that CORS blocks", async ({ user, started }) => {
  const { url } = await started(listen(serve(cases)));
  await user.connect(`${url}/session-blocked`);
  await user.sees("Access-Control-Allow-Headers: Mcp-Session-Id", "[data-finding='cors/header-not-allowed']");
});

test("the doctor finds no fault in a stream that has nothing to say yet", async ({ user, started }) => {
  const { url } = await started(listen(serve({ quiet: { stream: "open" } })));
  await user.connect(`${url}/quiet`);
  await user.click("Doctor");
  await user.sees("No fault was found");
});

test("a model calls a tool once the user approves", async ({ user, started }) => {
  const server = await started(startGreeter());
  const script = [{ calls: [{ name: "greet", arguments: { name: "owl" } }] }, "It said **hello**."];
  const model = await started(startModel({ script }));
  await user.connect(server.url);
  await user.click("Chat");
  await user.click("Model settings");
  await user.fill("Base URL", model.url);
  await user.fill("Model", `mock-large${Key.ENTER}`);
  await user.fill("Message", "Greet the owl.");
  await user.evaluate(() => document.execCommand("insertText", false, " Be kind to it.".repeat(20)));
  const isWhole = () => document.activeElement.scrollHeight <= document.activeElement.clientHeight;
  await expect.poll(() => user.evaluate(isWhole)).toBe(true);
  await user.click("Send");
  await user.click("Approve");
  await user.sees("hello", "[aria-label=Conversation] strong");
  expect(model.requests[1].text).toContain("Hello owl");
});

/** A page of docs with a card for one tool. It may do nothing but load Loupe, and what `allowed` adds. */
function startDocs(loupe, server, tool, allowed, head = "") {
  const html = `<!doctype html>${head}<script type="module" src="${loupe.url}embed.js"></script><mcp-loupe url="${server.url}" tool="${tool}"></mcp-loupe>`;
  const policy = `default-src 'none'; script-src ${loupe.url}; ${allowed}`;
  return listen((_, res) =>
    res.writeHead(200, { "content-type": "text/html", "content-security-policy": policy }).end(html),
  );
}

test("the embed calls a tool under a strict policy, and names a policy that forbids it", async ({
  user,
  site,
  started,
}) => {
  const server = await started(startGreeter());
  await user.open((await started(startDocs(site, server, "greet", `connect-src ${server.url}`))).url);
  await user.fill("name", "owl");
  await user.click("Run");
  await user.sees("Hello owl", RESULT);

  await user.open((await started(startDocs(site, server, "greet", ""))).url);
  await user.sees("Content-Security-Policy forbids", "[data-finding]");
});

function savesOnTeardown(app) {
  app.onteardown = () => app.callServerTool({ name: "save" }).then(() => ({}));
}

test("an App has storage with the command, and is torn down or told why not", async ({ user, started }) => {
  const server = await started(startViewServer({ setUp: savesOnTeardown }));
  await user.open((await started(startLoupe())).link);
  await user.connect(server.url);
  await user.click("Run");
  await user.inView(async () => {
    await user.sees("Ready");
    expect(await user.evaluate(() => [origin, localStorage.length])).toEqual([
      expect.stringContaining("loupe-app-"),
      0,
    ]);
  });
  await user.click("save");
  if (await user.evaluate(() => "moveBefore" in document.body)) await expect.poll(server.wires).toHaveLength(2);
  else await user.sees("could not answer ui/resource-teardown", "[aria-label=Log]");
});

test("an App runs without storage where its name under .localhost cannot be reached", async ({
  user,
  site,
  started,
}) => {
  const server = await started(startViewServer());
  const deaf = await started(listen((req) => req.socket.destroy()));
  const tag = `<meta name="mcp-loupe-sandbox" content="http://*.localhost:${deaf.port}/app-sandbox.html">`;
  await user.open((await started(startDocs(site, server, "show", "connect-src *; frame-src *", tag))).url);
  await user.click("Run");
  await user.sees("Safari may not reach", "[data-finding='apps/sandbox-address']");
  await user.inView(() => user.sees("Ready"));
});
