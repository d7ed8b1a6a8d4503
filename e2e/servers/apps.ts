import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { listen } from "../support/listen";
import { mockListener } from "./mock";
import { spawnServer } from "./spawn";

export const appScript = (name: string) =>
  join(dirname(createRequire(import.meta.url).resolve(`@modelcontextprotocol/server-${name}`)), "index.js");

/** One of the published example servers of MCP Apps. */
export async function startPublishedApp(name: string) {
  const server = await spawnServer(appScript(name), [], { PORT: "0" });
  return { ...server, url: `${server.url}/mcp` };
}

const SDK = createRequire(import.meta.url).resolve("@modelcontextprotocol/ext-apps/app-with-deps");

/**
 * A server whose tool `show` has a view on the SDK's `App`. `setUp(app, say)` runs in it before it connects, and tests
 * reach it as `window.app`.
 */
export async function startViewServer({ setUp = (_app, _say) => {}, capabilities = {}, ui = {} } = {}) {
  const uri = "ui://view";
  const html = () => `<!doctype html><body><script type="module">
    import { App } from "${server.url}/sdk.js";
    const app = new App({ name: "view", version: "1" }, ${JSON.stringify(capabilities)});
    const say = (text) => (document.body.appendChild(document.createElement("p")).textContent = text);
    (${String(setUp)})(app, say);
    await app.connect();
    window.app = app;
    say("Ready");
  </script>`;
  const mock = mockListener({
    tools: [
      {
        name: "show",
        inputSchema: { type: "object" },
        annotations: { readOnlyHint: true },
        _meta: { ui: { resourceUri: uri } },
      },
      { name: "save", inputSchema: { type: "object" } },
    ],
    results: {
      "resources/read": ({ params }) => ({
        contents: [
          params.uri === uri
            ? {
                uri,
                mimeType: "text/html;profile=mcp-app",
                text: html(),
                _meta: { ui: { ...ui, csp: { resourceDomains: [server.url], ...ui.csp } } },
              }
            : { uri: params.uri, text: "from the server" },
        ],
      }),
    },
    intercept: ({ req, res }) =>
      req.url === "/sdk.js" && res.writeHead(200, { "content-type": "text/javascript" }).end(readFileSync(SDK)),
  });
  const server = await listen(mock.listener);
  return { ...mock, ...server };
}
