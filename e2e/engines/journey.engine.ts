import { Key } from "selenium-webdriver";
import { cases, serve } from "../servers/cors.mjs";
import { startMock, text } from "../servers/mock";
import { startModel } from "../servers/model";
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

test("a model calls a tool once the user approves", async ({ user, started }) => {
  const server = await started(startGreeter());
  const script = [{ calls: [{ name: "greet", arguments: { name: "owl" } }] }, "It said **hello**."];
  const model = await started(startModel({ script }));
  await user.connect(server.url);
  await user.click("Chat");
  await user.click("Model settings");
  await user.fill("Base URL", model.url);
  await user.fill("Model", `mock-large${Key.ENTER}`);
  await user.fill("Message", "Greet the owl");
  await user.click("Send");
  await user.click("Approve");
  await user.sees("hello", "[aria-label=Conversation] strong");
  expect(model.requests[1].text).toContain("Hello owl");
});

test("the embed calls a tool on a page with a strict policy", async ({ user, site, started }) => {
  const server = await started(startGreeter());
  const html = `<!doctype html><script type="module" src="${site.url}embed.js"></script><mcp-loupe url="${server.url}" tool="greet"></mcp-loupe>`;
  const policy = `default-src 'none'; script-src ${site.url}; connect-src ${server.url}`;
  const headers = { "content-type": "text/html", "content-security-policy": policy };
  await user.open((await started(listen((_, res) => res.writeHead(200, headers).end(html)))).url);
  await user.fill("name", "owl");
  await user.click("Run");
  await user.sees("Hello owl", RESULT);
});
