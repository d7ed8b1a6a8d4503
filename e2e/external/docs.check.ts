// Writes the reference of each published server's tool list, from $REFERENCE_DIR/lists.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { startMock } from "../servers/mock";
import { runCli } from "../support/cli";
import { started } from "../support/session";

const folder = `${process.env.REFERENCE_DIR}/lists`;

test.each(readdirSync(folder).filter((name) => name.endsWith(".json")))(
  "the reference of %s has every tool and argument, and masks none of its words",
  async (name) => {
    const list = readFileSync(`${folder}/${name}`, "utf8");
    const server = await started(startMock({ results: { "tools/list": list } }));
    const run = await runCli(["docs", "--markdown", "--url", "https://example.com/mcp", server.url]);
    expect([run.code, run.stderr]).toEqual([0, ""]);
    const { tools } = JSON.parse(list);
    const parts = run.stdout.split('<a id="tool-').slice(1);
    expect(parts).toHaveLength(tools.length);
    for (const { name: tool, inputSchema } of tools) {
      const part = parts.find((one) => one.startsWith(`${tool}"`));
      const rows = [...part.split("**Output**")[0].matchAll(/^\| `([^`.[]+)` \|.*?\| (Yes)? \|/gm)];
      expect(Object.fromEntries(rows.map(([, key, required]) => [key, Boolean(required)])), tool).toEqual(
        Object.fromEntries(
          Object.keys(inputSchema.properties ?? {}).map((key) => [key, inputSchema.required?.includes(key) ?? false]),
        ),
      );
    }
  },
);
