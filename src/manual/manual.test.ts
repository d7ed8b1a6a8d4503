import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmFromMarkdown } from "mdast-util-gfm";
import { gfm } from "micromark-extension-gfm";
import { expect, test } from "vitest";
import { GENERATED } from ".";
import { CATALOGUE } from "../core/base/catalogue/all";
import { anchorMaker } from "./site/article";

const MAX_WRITTEN_WORDS = 19_000;

const read = (path: string) => readFileSync(path, "utf8").replaceAll("\r\n", "\n");
const DOCS = readdirSync("docs", { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name.replaceAll("\\", "/")}`);

const within = (node) => [node, ...(node.children ?? []).flatMap(within)];
const nodesOf = (text: string) =>
  within(fromMarkdown(text, { extensions: [gfm()], mdastExtensions: [gfmFromMarkdown()] }));

const anchors = new Map<string, string[]>();

function anchorsOf(path: string): string[] {
  if (anchors.has(path)) return anchors.get(path);
  const made = nodesOf(read(path))
    .filter(({ type }) => type === "heading")
    .map((heading) =>
      within(heading)
        .map(({ value = "" }) => value)
        .join(""),
    )
    .map(anchorMaker());
  anchors.set(path, made);
  return made;
}

function brokenLinks(path: string, text = read(path)): string[] {
  const inHtml = (html: string) => [...html.matchAll(/\b(?:href|src|srcset)="([^"]*)"/g)].map(([, url]) => url);
  return nodesOf(text)
    .flatMap(({ type, url, value }) => (type === "html" ? inHtml(value) : (url ?? [])))
    .filter((url) => {
      if (URL.canParse(url)) return false;
      const [file, anchor] = decodeURI(url).split("#");
      const target = file ? posix.join(posix.dirname(path), file) : path;
      return !existsSync(target) || (anchor && target.endsWith(".md") && !anchorsOf(target).includes(anchor));
    });
}

test.each(Object.keys(GENERATED))("%s is what `npm run docs` writes", (path) => {
  expect(read(path)).toBe(GENERATED[path]);
});

test("the findings page has each id of the catalogue once", () => {
  const ids = [...GENERATED["docs/reference/findings.md"].matchAll(/^(?:\||###) `(.*?)`/gm)].map(([, id]) => id);
  expect(ids.sort()).toEqual([...CATALOGUE.keys()].sort());
});

test.each(["README.md", "CONTRIBUTING.md", ...DOCS])("each relative link in %s resolves", (path) => {
  expect(brokenLinks(path)).toEqual([]);
});

test("a missing page, anchor or picture is a broken link", () => {
  const text = '[a](architecture.md#layout) [b](gone.md) [c](architecture.md#gone) ![d](gone.png) <img src="lost.png">';
  expect(brokenLinks("docs/new.md", text)).toEqual(["gone.md", "architecture.md#gone", "gone.png", "lost.png"]);
});

test("the written manual stays short", () => {
  const written = ["README.md", ...DOCS].filter((path) => !(path in GENERATED));
  expect(written.flatMap((path) => read(path).match(/\S+/g)).length).toBeLessThanOrEqual(MAX_WRITTEN_WORDS);
});
