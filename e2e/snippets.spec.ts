import { mkdirSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { getRequestListener } from "@hono/node-server";
import { test } from "./support/app";
import { listen } from "./support/listen";
import { brokenServer, expectMended, snippet } from "./support/mending";

const FORWARD = `const handle = async (request) => {
  const { method, headers } = request;
  const answer = await fetch(UPSTREAM, { method, headers, body: method === "POST" ? await request.text() : undefined });
  return new Response(answer.body, answer);
};`;

// Each is a module around the snippet as printed, and what makes a request listener of its default export.
const FRAMEWORKS = {
  Express: [
    (code) => `import express from "express"; const app = express();\n${code}\nexport default app;`,
    (app) => app.use(brokenServer("none")),
  ],
  Hono: [
    (code) =>
      `import { Hono } from "hono"; const app = new Hono(); ${FORWARD}\n${code}\nexport default app.all("*", (c) => handle(c.req.raw));`,
    (app) => getRequestListener(app.fetch, { overrideGlobalObjects: false }),
  ],
  "Cloudflare Workers": [
    (code) => `${FORWARD}\n${code}`,
    (worker) => getRequestListener(worker.fetch, { overrideGlobalObjects: false }),
  ],
};

for (const [name, [around, toListener]] of Object.entries(FRAMEWORKS)) {
  test(`the ${name} snippet mends a server without CORS`, async ({ app, started }, info) => {
    const broken = await started(listen(brokenServer("none")));
    // Inside the project, where the frameworks can be imported.
    mkdirSync(info.outputDir, { recursive: true });
    const file = info.outputPath("server.mjs");
    writeFileSync(file, `const UPSTREAM = "${broken.url}/mcp";\n${around(snippet(name, app))}`);
    const mended = await started(listen(toListener((await import(pathToFileURL(file).href)).default)));
    await expectMended(app, broken, mended);
  });
}
