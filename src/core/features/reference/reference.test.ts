import fc from "fast-check";
import { parse as parseToml } from "smol-toml";
import { describe, expect, test } from "vitest";
import { DEFAULT_CONFIG } from "../../client/settings/config";
import { parseAccent } from "./accent";
import { buildReference } from "./build";
import { valuesInUri } from "./calls";
import { resultOf } from "./examples";
import { pathHider } from "./local-paths";
import { withRegion } from "./markdown/region";
import { liveUrl, publicEndpoint } from "./public-endpoint";
import { setupsFor } from "./setups";
import { tableOf } from "./tables";

const itemsOf = (tools, calls = []) =>
  buildReference({ transport: "http", surface: { tools }, calls }).sections[0].items;

describe("anchors", () => {
  const anchorsOf = (names: string[]) =>
    new Map(itemsOf(names.map((name) => ({ name }))).map(({ name, anchor }) => [name, anchor]));

  test("keep the form that links rely on", () => {
    expect(Object.fromEntries(anchorsOf(["get_user", "a.b", "検索"]))).toMatchInlineSnapshot(`
      {
        "a.b": "tool-a-b-4la3gs",
        "get_user": "tool-get_user",
        "検索": "tool-1ynhv7f",
      }
    `);
  });

  test("are unique, and depend on no other item", () => {
    const name = fc.string({ unit: fc.constantFrom(..."aA2-_. /é".split("")), minLength: 1, maxLength: 4 });
    fc.assert(
      fc.property(fc.uniqueArray(name, { minLength: 1 }), (names) => {
        const anchors = anchorsOf(names);
        expect(new Set(anchors.values()).size).toBe(names.length);
        for (const one of names) expect(anchorsOf([one]).get(one)).toBe(anchors.get(one));
        expect([...anchorsOf(names.toReversed())]).toEqual([...anchors]);
      }),
    );
  });

  test("differ for a name that is listed twice", () => {
    expect(itemsOf([{ name: "a" }, { name: "a" }]).map(({ anchor }) => anchor)).toEqual(["tool-a", "tool-a-2"]);
  });
});

describe("a schema's table", () => {
  const lines = (rows) =>
    rows.flatMap(({ path, type, required, facts, children }) => [
      [`${path}${required ? "!" : ""}: ${type}`, ...facts.map((one) => [one.label, ...one.values].join(" "))].join(
        "; ",
      ),
      ...lines(children),
    ]);

  test("follows references into nested fields, and names what recurs", () => {
    const node = {
      type: "object",
      properties: { id: { type: "integer", minimum: 1 }, children: { type: "array", items: { $ref: "#/$defs/node" } } },
      required: ["id"],
    };
    const properties = {
      tree: { $ref: "#/$defs/node" },
      sort: { anyOf: [{ enum: ["asc", "desc"] }, { type: "null" }], default: "asc" },
    };
    expect(lines(tableOf("", { type: "object", properties, required: ["tree"], $defs: { node } }, "").rows)).toEqual([
      "tree!: object",
      "tree.id!: integer; Min 1",
      "tree.children: array of object; Each: same as tree",
      'sort: string or null; One of "asc" "desc"; Default "asc"',
    ]);
  });

  test("adds the schema itself only where rows cannot say all", () => {
    const plain = { type: "object", properties: { a: { type: "string" } } };
    expect(tableOf("", plain, "").schema).toBeUndefined();
    expect(tableOf("", { ...plain, not: { required: ["a"] } }, "").schema).toContain('"not"');
  });
});

test("badges claim only what the server declares", () => {
  const labels = (annotations) => itemsOf([{ name: "a", annotations }])[0].badges.map(({ label }) => label);
  expect(labels({})).toEqual([]);
  expect(labels({ readOnlyHint: true, destructiveHint: true })).toEqual(["Read-only"]);
  expect(labels({ destructiveHint: true, openWorldHint: true })).toEqual(["Destructive", "Open world"]);
});

describe("examples", () => {
  test("that failed come last, and say so", () => {
    const call = (args, isError) => ({ method: "tools/call", name: "a", args, result: { content: [], isError } });
    const [{ examples }] = itemsOf([{ name: "a" }], [call({}, true), call({ top: 9 }, false)]);
    expect(examples.map(({ label }) => label)).toEqual(["top: 9", "No arguments (error)"]);
  });

  test("show a small raster picture, and only name any other", () => {
    const image = (mimeType, data) => resultOf({ content: [{ type: "image", mimeType, data }] }).parts[0].image;
    expect(image("image/png", "AAAA")).toBe("data:image/png;base64,AAAA");
    expect(image("image/svg+xml", "AAAA")).toBeUndefined();
    expect(image("image/png", "A".repeat(300_000))).toBeUndefined();
  });

  test("of a template are the reads that fit it", () => {
    expect(valuesInUri("db://{table}/{id}{?as}", "db://my%20owls/7?as=csv")).toEqual({
      table: "my owls",
      id: "7",
      as: "csv",
    });
    expect(valuesInUri("db://{table}", "db://owls/7")).toBeUndefined();
  });
});

describe("a client's settings", () => {
  const config = (address: string, rest = {}) => ({ ...DEFAULT_CONFIG, address, ...rest });
  const setups = (server, transport) =>
    Object.fromEntries(setupsFor("@acme/owls", publicEndpoint(server), transport).map((one) => [one.label, one.text]));

  test("name a command without its secrets and paths", () => {
    const address = "/opt/bin/node /home/ann/owls/server.js --token abcdef123456 --db=/srv/ann/data --port 80";
    const texts = setups(config(address, { env: [["API_KEY", "hunter2hunter2"]] }), "stdio");
    const entry = {
      command: "node",
      args: ["/path/to/server.js", "--token", "YOUR_SECRET", "--db=/path/to/folder", "--port", "80"],
      env: { API_KEY: "YOUR_API_KEY" },
    };
    expect(texts["Claude Code"]).toBe(`claude mcp add owls --env API_KEY=YOUR_API_KEY -- node ${entry.args.join(" ")}`);
    expect(JSON.parse(texts.Cursor)).toEqual({ mcpServers: { owls: entry } });
    expect(JSON.parse(texts["VS Code"])).toEqual({ servers: { owls: { type: "stdio", ...entry } } });
    expect(parseToml(texts.Codex)).toEqual({ mcp_servers: { owls: entry } });
  });

  test("name a URL without its keys", () => {
    const server = config("https://a.example/mcp?api_key=abcdef123456&v=2", {
      auth: { type: "bearer", secret: "hunter2hunter2" },
    });
    expect(JSON.parse(setups(server, "http").Cursor).mcpServers.owls).toEqual({
      url: "https://a.example/mcp?api_key=YOUR_API_KEY&v=2",
      headers: { Authorization: "Bearer YOUR_TOKEN" },
    });
    expect(liveUrl(server)).toBe("https://a.example/mcp?v=2");
  });

  test("give no live card if the URL's path holds a secret", () => {
    const auth = { type: "bearer", secret: "hunter2hunter2" };
    expect(liveUrl(config("https://a.example/hunter2hunter2/mcp", { auth }))).toBeUndefined();
  });
});

test.each([
  ["in /srv/owls/data/a.txt", "in /path/to/folder/a.txt"],
  ["file:///srv/owls/data", "file:///path/to/folder"],
  ["/Users/ann/notes and /home/bo", "/home/user/notes and /home/user"],
  [String.raw`C:\Users\Ann Lee\notes`, String.raw`/home/user\notes`],
  ["/srv/owls/database", "/srv/owls/database"],
  ["GET /Users/me at https://a.example/home/news", "GET /Users/me at https://a.example/home/news"],
])("without local paths, %s is %s", (text, hidden) => expect(pathHider(["/srv/owls/data"])(text)).toBe(hidden));

describe("a marked region", () => {
  const [START, END] = ["<!-- mcp-loupe:start -->", "<!-- mcp-loupe:end -->"];
  const write = (under: number) => `under ${under}`;

  test("is all that changes, whatever the line ends, and knows the heading above", () => {
    const file = (inner: string) =>
      `\ufeff---\na: b\n---\n## API\n\n\`\`\`\n${START}\n\`\`\`\n\n${START}${inner}${END}\nMine  \n`;
    for (const newline of ["\n", "\r\n"])
      expect(withRegion("a.md", file("\nold\n").replaceAll("\n", newline), write)).toBe(
        file("\n\nunder 2\n\n").replaceAll("\n", newline),
      );
  });

  test("has link definitions as its markers in MDX", () => {
    const text = withRegion("a.mdx", "", write);
    expect(text).toBe('[//]: # "mcp-loupe:start"\n\nunder 0\n\n[//]: # "mcp-loupe:end"\n');
    expect(withRegion("a.mdx", text, write)).toBe(text);
  });

  test.each(["Mine", START, `${END}\n${START}`, `${START}\n${END}\n${START}\n${END}`])("is not guessed in %j", (text) =>
    expect(() => withRegion("a.md", text, write)).toThrow(/no place marked|one start marker/),
  );
});

test("an accent changes only where it could not be read", () => {
  expect(parseAccent("Navy")?.light).toBe("#000080");
  expect(parseAccent("#ff0")).toEqual({ light: expect.stringMatching(/^#6.6.00$/), dark: "#ffff00" });
  expect(parseAccent("red; background: url(x)")).toBeUndefined();
});
