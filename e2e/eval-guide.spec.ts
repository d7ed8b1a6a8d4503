import { readFileSync, writeFileSync } from "node:fs";
import { startMock } from "./servers/mock";
import { startModel } from "./servers/model";
import { runCli } from "./support/cli";
import { expect, test } from "./support/fixtures";

test("the manual's experiment runs as it is written", async ({ started, folder }) => {
  const [, yaml] = /```yaml\n(.*?)```/s.exec(readFileSync("docs/reference/models.md", "utf8"));
  writeFileSync(`${folder}/top.yaml`, yaml);
  const inputSchema = { type: "object", properties: { query: { type: "string" }, top: { type: "integer" } } };
  const server = await started(startMock({ tools: [{ name: "search", inputSchema }] }));
  let asked = 0;
  const otherwise = ({ text }) => ({
    calls: [{ name: "search", arguments: text.includes("zq7") ? { zq7: 9 } : { top: asked++ % 4 ? 9 : 5 } }],
  });
  const model = await started(startModel({ otherwise }));
  const { code, stdout } = await runCli([
    "eval",
    `${folder}/top.yaml`,
    "--model",
    "mock-large",
    "--model-url",
    model.url,
    server.url,
  ]);
  expect([code, server.wires()]).toEqual([0, []]);
  expect(stdout).toMatch(/baseline.*75\/100.*opaque.*100\/100.*better/s);
});
