import { InMemoryEventStore } from "@modelcontextprotocol/sdk/examples/shared/inMemoryEventStore.js";
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import { expect, test } from "vitest";
import { listen } from "../../../../e2e/support/listen";
import { callTool, open, started } from "../../../../e2e/support/session";
import { checkTrace } from "./report";

/** An SDK server whose tool closes its connection, and answers once the client is back. */
async function statusesWith(options, edit = (text) => text) {
  const server = new McpServer({ name: "polled", version: "1" });
  const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: () => "s", ...options });
  let onResumed;
  server.registerTool("slow", {}, async ({ closeSSEStream }) => {
    if (closeSSEStream) await new Promise((resolve) => [(onResumed = resolve), closeSSEStream()]);
    return { content: [] };
  });
  await server.connect(transport);
  const { url } = await started(
    listen((req, res) => {
      const [write, writeHead] = [res.write.bind(res), res.writeHead.bind(res)];
      res.write = (bytes) => write(edit(Buffer.from(bytes).toString()));
      res.writeHead = (status, headers) => {
        if (req.headers["last-event-id"]) onResumed();
        return writeHead(status, Object.fromEntries(Object.entries(headers).filter(([name]) => !/length/i.test(name))));
      };
      void transport.handleRequest(req, res);
    }),
  );
  const session = await open(url, { protocol: "2025-11-25" });
  await callTool(session, "slow", {});
  await session.disconnect();
  const { outcomes } = await checkTrace(session.trace);
  return ["http/no-priming", "http/no-retry"].map((rule) => outcomes.find(({ id }) => id === rule)?.status);
}

test("a server that gives no event ids is not asked to prime its streams", async () => {
  expect(await statusesWith({})).toEqual([undefined, undefined]);
});

test("a resumable server passes if it gives retry before it closes a stream", async () => {
  expect(await statusesWith({ eventStore: new InMemoryEventStore(), retryInterval: 50 })).toEqual(["passed", "passed"]);
  expect(await statusesWith({ eventStore: new InMemoryEventStore() })).toEqual(["passed", "failed"]);
});

test("a stream whose first id comes with a message is not primed", async () => {
  const withMessage = (text) => text.replace("data: \n", 'data: {"jsonrpc":"2.0","method":"a"}\n');
  const options = { eventStore: new InMemoryEventStore(), retryInterval: 50 };
  expect(await statusesWith(options, withMessage)).toEqual(["failed", "passed"]);
});
