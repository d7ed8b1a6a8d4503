import fc from "fast-check";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmFromMarkdown } from "mdast-util-gfm";
import { gfm } from "micromark-extension-gfm";
import { expect, test } from "vitest";
import { buildReference } from "./build";
import { referencePage } from "./html/page";
import { referenceMarkdown } from "./markdown/document";
import { withRegion } from "./markdown/region";

const ATTACKS = [
  "<script>alert(1)</script>",
  '"><img src=x onerror=alert(1)>',
  "' onfocus='alert(1)",
  "</title></pre></code>",
  "[a](javascript:alert(1))",
  "[a](/admin)",
  "<javascript:alert(1)>",
  "![a](https://evil.example/a.png)",
  "[a]: javascript:alert(1)",
  "<!-- mcp-loupe:end -->",
  '[//]: # "mcp-loupe:end"',
  "{{ alert(1) }}",
  "{alert(1)}",
  "import a from 'b'",
  "&lt;b&gt;",
  "https://a.example/",
  "www.a.example",
  "\u001b[2J\u202e",
];
const MARKS = [
  ..."`*_~|\\![]()<>&#:- a\t\r\n".split(""),
  "\n\n",
  "```",
  "~~~",
  "\n> ",
  "\n- ",
  "\n# ",
  "\n|-|\n",
  "    ",
];

const hostile = fc
  .array(fc.oneof(fc.constantFrom(...ATTACKS), fc.constantFrom(...MARKS)), { minLength: 1, maxLength: 9 })
  .map((parts) => parts.join(""));

/** A server that says `text` wherever a server can say anything. */
function referenceSaying(text: string) {
  const property = { type: "string", description: text, default: text, pattern: text, title: text };
  const tagged = (kind: string) => ({ type: "object", title: text, properties: { kind: { const: kind } } });
  const schema = {
    type: "object",
    properties: { [text]: property, choice: { enum: [text, 1] }, either: { oneOf: [tagged(text), tagged("b")] } },
    required: [text],
  };
  const named = { name: text, title: `${text}.`, description: text };
  const content = [
    { type: "text", text },
    { type: "image", mimeType: text, data: text },
  ];
  return buildReference({
    transport: "stdio",
    endpoint: { kind: "stdio", command: text, args: [text], env: [], cwd: "" },
    surface: {
      server: { info: { ...named, version: text, websiteUrl: text }, capabilities: {}, instructions: text },
      tools: [{ ...named, inputSchema: schema, outputSchema: schema }, { name: "other" }],
      resources: [{ ...named, uri: text, mimeType: text }],
      templates: [{ ...named, uriTemplate: `${text}{id}` }],
      prompts: [{ ...named, arguments: [named] }],
    },
    calls: [
      { method: "tools/call", name: text, args: { [text]: text }, result: { content } },
      { method: "tools/call", name: text, args: {}, result: { content, isError: true } },
      { method: "prompts/get", name: text, args: {}, result: { messages: [{ role: text, content: content[0] }] } },
    ],
  });
}

const LINK = /^(#[\w-]+$|https?:\/\/|mailto:)/;
const TAG = /<\/?([a-z]\w*)((?: [\w-]+(?:="[^"<>]*")?)*)\/?>/g;

function checkHtml(text: string) {
  const page = referencePage(referenceSaying(text), { assets: "", source: { url: text } });
  expect(page.replace(TAG, "").match(/[<>]/g)).toEqual(["<", ">"]); // the doctype
  const tags = [...page.matchAll(TAG)];
  const fetching = tags.filter(([tag, name]) => /^(script|img|style|iframe|form|base)$/.test(name) && tag[1] !== "/");
  expect(fetching.map(([tag]) => tag)).toEqual(['<script src="site.js">']);
  expect(tags.filter(([, , attributes]) => / (on|style)/.test(attributes.replace(/".*?"/gs, "")))).toEqual([]);
  expect([...page.matchAll(/<a [^>]*?href="(.*?)"/gs)].filter(([, href]) => !LINK.test(href))).toEqual([]);
  expect(page).not.toMatch(/[^\P{Cc}\n\t]|\u202e/u);
}

const nodesIn = (node) => [node, ...(node.children ?? []).flatMap(nodesIn)];

function checkMarkdown(text: string) {
  const markdown = referenceMarkdown(referenceSaying(text));
  const nodes = nodesIn(fromMarkdown(markdown, { extensions: [gfm()], mdastExtensions: [gfmFromMarkdown()] }));
  const all = (type: RegExp) => nodes.filter((node) => type.test(node.type));
  expect(all(/^html$/).filter(({ value }) => !/^<(a id="[\w-]+"|\/a|\/?code|br \/)>$/.test(value))).toEqual([]);
  expect(all(/image|definition|Reference/i)).toEqual([]);
  expect(all(/^link$/).filter(({ url }) => !LINK.test(url))).toEqual([]);
  // No fence stays open to swallow an item, and none of the text passes for a title.
  expect(all(/^html$/).filter(({ value }) => value.startsWith("<a "))).toHaveLength(5);
  expect(all(/^heading$/).filter(({ depth }) => depth === 1)).toHaveLength(1);
  // MDX and Vue would run these.
  const sources = all(/^text$/).map(({ position: at }) => (at ? markdown.slice(at.start.offset, at.end.offset) : ""));
  expect(sources.filter((source) => /[{<]/.test(source))).toEqual([]);
  expect(all(/^paragraph$/).filter(({ position }) => markdown.startsWith("import ", position.start.offset))).toEqual(
    [],
  );
  expect(markdown).not.toMatch(/[^\P{Cc}\n\t]|\u202e/u);

  const file = withRegion("a.md", "", () => markdown);
  expect(withRegion("a.md", file, () => markdown)).toBe(file);
}

const options = { examples: ATTACKS.map((text): [string] => [text]), numRuns: Number(process.env.RUNS ?? 80) };

test("whatever a server says stays text in the page", () => fc.assert(fc.property(hostile, checkHtml), options));

test("whatever a server says stays text in Markdown, and within its markers", () =>
  fc.assert(fc.property(hostile, checkMarkdown), options));

test("a description keeps its formatting and its words in angle brackets", () => {
  const description = "**Bold** `a<b` <name>\n\n- [docs](https://a.example/)\n- ![chart](https://a.example/c.png)";
  const reference = buildReference({ transport: "http", surface: { tools: [{ name: "a", description }] } });
  const page = referencePage(reference, { assets: "" });
  expect(page).toContain("<strong>Bold</strong> <code>a&#60;b</code> &#60;name&#62;");
  expect(page).toContain('<a href="https://a.example/c.png" rel="nofollow noreferrer">chart</a>');
  expect(referenceMarkdown(reference)).toContain(
    "**Bold** `a<b` &lt;name&gt;\n\n- [docs](https://a.example/)\n- [chart](https://a.example/c.png)",
  );
});

test("any JSON in place of a schema still gives a reference", () => {
  const keys = fc.constantFrom(..."type properties items anyOf allOf enum $ref required default a".split(" "));
  const { schema } = fc.letrec((tie) => ({
    schema: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(null, true, 1, "#", "object", "array"),
      fc.array(tie("schema"), { maxLength: 3 }),
      fc.dictionary(keys, tie("schema"), { maxKeys: 4 }),
    ),
  }));
  fc.assert(
    fc.property(schema, (value) => {
      const tools = [{ name: "a", inputSchema: value, outputSchema: value, annotations: value }];
      const reference = buildReference({ transport: "http", surface: { tools } });
      expect(referencePage(reference, { assets: "" }) + referenceMarkdown(reference)).not.toMatch(/undefined|\[object/);
    }),
  );
});
