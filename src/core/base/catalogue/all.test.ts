import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CATALOGUE, hasFact, TABLES } from "./all";
import { COMMON } from "./common";
import { CONFIG } from "./config";

test("no id is in two tables", () => {
  const ids = Object.values(TABLES).flatMap(({ definitions }) => Object.keys(definitions));
  expect(ids.filter((id, index) => ids.indexOf(id) !== index)).toEqual([]);
});

test("each id is spelt out in the code that raises it", () => {
  const source = readdirSync("src", { recursive: true, encoding: "utf8" })
    .filter((name) => /(?<!\.test)\.tsx?$/.test(name) && !/catalogue|titles\.ts$|meanings\.ts$/.test(name))
    .map((name) => readFileSync(`src/${name}`, "utf8"))
    .join();
  expect([...CATALOGUE.keys()].filter((id) => !source.includes(`"${id}"`))).toEqual([]);
});

test("a requirement is listed as the newest revision that asks for it has it", () => {
  expect(CATALOGUE.get("probe/batch")).toMatchObject({
    severity: "error",
    source: "server",
    link: "https://modelcontextprotocol.io/specification/2025-03-26/basic",
  });
});

test("a finding has its definition's severity and source, unless the site knows better", () => {
  expect(CONFIG.finding("config/timeout", "m", "f")).toMatchObject({ severity: "warning", source: "input" });
  expect(CONFIG.finding("config/timeout", "m", "f", { severity: "info" }).severity).toBe("info");
  expect(COMMON.failure("client/timeout", "m", "f").at(3).finding).toMatchObject({ source: "loupe", evidence: [3] });
});

test.each([
  ["stdio/exit", true],
  ["sse/endpoint-refused", false],
  ["jsonrpc/from-a-later-release", true],
  ["sse/from-a-later-release", false],
  ["other/id", false],
  ["__proto__", false],
])("whether %s in a trace is about the protocol", (id, expected) => expect(hasFact(id, "protocol")).toBe(expected));
