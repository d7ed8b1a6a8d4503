import { once } from "node:events";
import { Client } from "@modelcontextprotocol/client";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { serveDemo } from "./serve";

function openPort() {
  const { port1, port2 } = new MessageChannel();
  onTestFinished(serveDemo(port2));
  return port1;
}

async function connect(mode) {
  const port = openPort();
  const transport = {
    start: async () => port.on("message", (text) => transport.onmessage(JSON.parse(text))),
    send: async (message) => port.postMessage(JSON.stringify(message)),
    close: async () => port.close(),
  };
  const client = new Client(
    { name: "test", version: "1" },
    { capabilities: { elicitation: { form: {} }, sampling: {} }, versionNegotiation: { mode } },
  );
  client.setRequestHandler("elicitation/create", () => ({
    action: "accept",
    content: { guests: 3 },
  }));
  client.setRequestHandler("sampling/createMessage", () => ({
    role: "assistant",
    model: "test",
    content: { type: "text", text: "A glow." },
  }));
  const notifications = [];
  client.fallbackNotificationHandler = async ({ params }) => void notifications.push(params);
  await client.connect(transport);
  const call = (name, args = {}, options = {}) => {
    const _meta = { "io.modelcontextprotocol/logLevel": "info" };
    return client.callTool({ name, arguments: args, ...(mode === "auto" && { _meta }) }, options);
  };
  const say = async (name, args) => (await call(name, args)).content[0].text;
  return { client, call, say, notifications };
}

describe.each([
  ["legacy", "2025-11-25"],
  ["auto", "2026-07-28"],
])("a client that negotiates by %s", (mode, revision) => {
  test("gets a result of each kind", async () => {
    const { client, call, say } = await connect(mode);
    expect(client.getNegotiatedProtocolVersion()).toBe(revision);
    const { tools } = await client.listTools();
    expect(await say(tools[0].name)).toContain("clearest at 01:00");
    expect((await call("search_catalog", { kind: "galaxy", limit: 1 })).structuredContent).toEqual({
      objects: [expect.objectContaining({ name: "Andromeda Galaxy" })],
      total_count: 3,
      truncated: true,
    });
    const [, link] = (await call("describe_object")).content;
    expect((await client.readResource({ uri: link.uri })).contents[0].text).toContain("1344");
    expect(atob((await call("draw_star_chart")).content[0].data)).toContain("Rigel");
    expect(await say("book_visit")).toBe("Booked a guided visit for 3 at the refractor.");
    expect(await say("write_caption")).toBe("Orion Nebula: A glow.");
    expect(await call("capture_frames", { target: "Tarantula Nebula" })).toMatchObject({
      isError: true,
      content: [{ text: expect.stringContaining("never rises") }],
    });
  });

  test("hears of progress, log lines and only the changes it subscribed to", async () => {
    const { client, call, say, notifications } = await connect(mode);
    const onprogress = vi.fn();
    await call("capture_frames", { frames: 2 }, { onprogress });
    expect(onprogress).toHaveBeenCalledWith(expect.objectContaining({ progress: 1, total: 2 }));
    expect(notifications[0]).toMatchObject({ level: "info", data: "Frame 1 is sharp" });

    const uri = "observatory://queue";
    const queued = await call("schedule_observation", { exposures: [{ filter: "red" }] });
    expect(queued.structuredContent).toEqual({ id: "obs-2", position: 2, total_seconds: 600 });
    if (mode === "legacy") await client.subscribeResource({ uri });
    else await client.listen({ resourceSubscriptions: [uri] });
    expect(await say("clear_queue")).toBe("Deleted obs-1, obs-2.");
    await vi.waitFor(() => expect(notifications.filter((each) => each.uri)).toMatchObject([{ uri }]));
  });

  test("completes prompt and template arguments", async () => {
    const { client } = await connect(mode);
    const complete = async (ref) =>
      (await client.complete({ ref, argument: { name: "name", value: "ori" } })).completion.values;
    const template = { type: "ref/resource", uri: "observatory://objects/{name}" };
    expect(await complete(template)).toEqual(["orion-nebula"]);
    expect(await complete({ type: "ref/prompt", name: "explain-object" })).toEqual(["Orion Nebula"]);
    const prompt = await client.getPrompt({ name: "plan-night", arguments: { kind: "nebula" } });
    expect(prompt.messages[0].content.text).toContain("night of nebula imaging");
    await expect(client.readResource({ uri: "observatory://objects/x" })).rejects.toThrow("not in the catalog");
  });
});

test.each([
  ["{", -32700],
  ["{}", -32600],
])("answers the malformed message %s", async (text, code) => {
  const port = openPort();
  port.postMessage(text);
  const [reply] = await once(port, "message");
  expect(JSON.parse(reply).error.code).toBe(code);
});
