import { get } from "node:http";
import { getRequestListener } from "@hono/node-server";
import { toNodeHandler } from "@modelcontextprotocol/node";
import { createMcpHandler, McpServer } from "@modelcontextprotocol/server";
import express from "express";
import { Hono } from "hono";
import { loupe } from "mcp-loupe/server";
import { z } from "zod";
import { textResult } from "../src/demo/results";
import { expect, test } from "./support/app";
import { listen } from "./support/listen";

/** It sends no CORS headers. */
const mcp = createMcpHandler(() => {
  const server = new McpServer({ name: "owls", version: "1.0.0" });
  server.registerTool("greet", { inputSchema: z.object({ who: z.string() }) }, ({ who }) => textResult(`Hoot, ${who}`));
  return server;
});
const onNode = toNodeHandler(mcp);

const inExpress = (...use) =>
  express()
    .use(...use)
    .all("/mcp", onNode);
const inHono = (...use) =>
  getRequestListener(new Hono().use(...use).all("/mcp", (c) => mcp.fetch(c.req.raw)).fetch, {
    overrideGlobalObjects: false,
  });
const inNode = (page) => (req, res) =>
  page(req, res, () => (req.url === "/mcp" ? onNode(req, res) : res.writeHead(404).end()));

const FRAMEWORKS = { Express: inExpress, Hono: inHono, "node:http": inNode };

/** Sends the path as it is, which `fetch` would tidy. */
const statusOf = (port, path) =>
  new Promise((resolve) => get({ host: "127.0.0.1", port, path }, (res) => resolve(res.resume().statusCode)));

for (const [name, serve] of Object.entries(FRAMEWORKS)) {
  test(`one line in ${name} serves the inspector, connected to a server that has no CORS`, async ({ app, started }) => {
    const { url, port } = await started(listen(serve(loupe())));
    await app.page.goto(`${url}/loupe?tool=greet&args={"who":"Ada"}`);
    await app.run();
    await expect(app.result).toContainText("Hoot, Ada");
    await expect(app.address).toHaveValue(`${url}/mcp`);

    const hidden = ["cli/main.js", "../package.json", "assets/../cli/main.js", "assets/%2e%2e/cli/main.js"];
    for (const file of [...hidden, "embed.html", "reference.html", "bridge/pipe"])
      expect([400, 404], file).toContain(await statusOf(port, `/loupe/${file}`));
    expect(await statusOf(port, "/loupe/viewer.json")).toBe(200);
    expect(await statusOf(port, "/loupe-other/")).toBe(404);
  });
}

test("the live reference lists that server and calls it, with the owner's title", async ({ app, started }) => {
  const { url } = await started(listen(inHono("/docs/*", loupe({ view: "reference", title: "Owl <API>" }))));
  await app.page.goto(`${url}/docs#tool-greet`);
  await expect(app.page.getByRole("heading", { level: 1 })).toHaveText("Owl <API>");
  await app.page.getByText("Try it", { exact: true }).click();
  await app.field("who").fill("Ada");
  await app.run();
  await expect(app.result).toContainText("Hoot, Ada");
});

test("the page is where the handler is mounted, or at its path", async ({ started }) => {
  const listeners = [
    inExpress("/api/try", loupe()),
    inExpress("/api/try", loupe({ path: "/api/try/" })),
    inExpress("/api", express.Router().use("/try", loupe())),
    inHono("/api/try/*", loupe()),
    inHono("/:tenant/try/*", loupe()),
    inHono("*", loupe({ path: "/api/try" })),
    loupe({ path: "/api/try" }),
  ];
  for (const listener of listeners) {
    const { url } = await started(listen(listener));
    const page = await fetch(`${url}/api/try?tool=greet`);
    expect([page.status, page.url]).toEqual([200, `${url}/api/try/?tool=greet`]);
    expect((await fetch(`${url}/api/try/icon.svg`, { method: "HEAD" })).status).toBe(200);
    expect((await fetch(`${url}/api/try/`, { method: "POST" })).status).toBe(404);
    expect((await fetch(`${url}/loupe/`)).status).toBe(404);
  }
});

test("a link to another server does not connect, and the owner's title stays text", async ({ app, started }) => {
  const title = '</title><b>"$&';
  const { url } = await started(listen(inExpress(loupe({ title }))));
  await app.page.goto(`${url}/loupe/?url=${url}/other`);
  await expect(app.address).toHaveValue(`${url}/other`);
  await expect(app.page.getByText("Press Connect")).toBeVisible();
  await expect(app.page).toHaveTitle(title);
});

test("wrong options are refused when the handler is made", () => {
  expect(() => loupe({ view: "docs" })).toThrow('view must be "inspector" or "reference"');
  expect(() => loupe({ path: "/docs/*" })).toThrow("path must be a plain path");
  expect(() => loupe({ url: "localhost:3000/mcp" })).toThrow("url must be a path");
  expect(() => loupe({ sandbox: "/app-sandbox.html" })).toThrow("sandbox must be a whole URL");
});

test("the owner's sandbox is named in the page, and allowed by its policy", async () => {
  const sandbox = "https://*.views.example/app-sandbox.html";
  const page = await loupe({ sandbox })(new Request("http://localhost/loupe/"));
  expect(page.headers.get("content-security-policy")).toContain("frame-src 'self' https://*.views.example;");
  expect(await page.text()).toContain(`<meta name="mcp-loupe-sandbox" content="${sandbox}" />`);
});
