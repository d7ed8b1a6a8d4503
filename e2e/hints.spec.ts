import { readFileSync } from "node:fs";
import { toNodeHandler } from "@modelcontextprotocol/node";
import { McpServer as LegacyServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import { UrlElicitationRequiredError } from "@modelcontextprotocol/sdk/types.js";
import { createMcpHandler, McpServer } from "@modelcontextprotocol/server";
import cors from "cors";
import express from "express";
import { expect, test } from "./support/app";
import { listen } from "./support/listen";

const SVG = readFileSync("public/icon.svg");
const withCors = () => express().use(cors({ exposedHeaders: "*" }));

test("icons show, a remote one only on request, and a list goes stale after its ttlMs", async ({ app, started }) => {
  const fetched = [];
  const host = await started(listen(withCors().use((req, res) => res.end(fetched.push(req.headers) && SVG))));
  const inline = `data:image/svg+xml;base64,${SVG.toString("base64")}`;
  const mcp = createMcpHandler(() => {
    const cacheHints = { "tools/list": { ttlMs: 300_000, cacheScope: "public" } };
    const server = new McpServer({ name: "owls", version: "1", icons: [{ src: inline }] }, { cacheHints });
    for (const [name, src] of Object.entries({ near: inline, far: `${host.url}/a.png`, bad: "javascript:alert(1)" }))
      server.registerTool(name, { icons: [{ src }] }, () => ({ content: [] }));
    return server;
  });
  const { url } = await started(listen(withCors().use(toNodeHandler(mcp))));
  const { page } = app;
  const icon = page.getByRole("img", { name: "Icon" });
  await page.clock.install();
  await app.connect(url);
  await expect(icon).toHaveAttribute("src", inline);
  await expect(page.getByText("Fresh for 5 min · public")).toBeVisible();

  await app.pick("bad");
  await expect(page.getByText("because it is neither an https: nor a data: URI")).toBeVisible();
  await app.pick("far");
  const load = page.getByRole("button", { name: "Load icons from 127.0.0.1" });
  await expect(load).toBeVisible();
  expect(fetched).toEqual([]);
  await page.context().addCookies([{ name: "a", value: "b", url: host.url }]);
  await load.click();
  await expect(icon).toHaveAttribute("src", inline);
  expect(fetched.map(({ cookie, referer }) => [cookie, referer])).toEqual([[undefined, undefined]]);

  await page.clock.fastForward("05:01");
  await expect(page.getByText("Stale: it was fresh for 5 min")).toBeVisible();
  await app.button("List again").click();
  await expect(page.getByText("Fresh for 5 min · public")).toBeVisible();
  await app.section("Server");
  await expect(icon).toHaveAttribute("src", inline);
});

test("the end of a visit that the server asked for is told, and an unknown one is not", async ({ app, started }) => {
  const server = new LegacyServer({ name: "owls", version: "1" });
  server.registerTool("pay", {}, () => {
    throw new UrlElicitationRequiredError([
      { mode: "url", elicitationId: "e1", url: "http://localhost/pay", message: "Pay" },
    ]);
  });
  const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: () => "s" });
  await server.connect(transport);
  const { url } = await started(listen(withCors().use((req, res) => transport.handleRequest(req, res))));
  const notice = app.page.getByRole("region", { name: "Completed visit" });
  await app.connect(url);
  await app.call("pay");
  await app.button("Dismiss", app.question).click();
  await expect(app.rows("event stream")).toContainText("open");

  await server.server.createElicitationCompletionNotifier("other")();
  await expect(app.rows("elicitation/complete")).toHaveCount(1);
  await expect(notice).toBeHidden();
  await server.server.createElicitationCompletionNotifier("e1")();
  await expect(notice).toContainText("you have finished on localhost");
});
