import { readdirSync, statSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { MANUAL } from "../../ui/state/tab/manual";
import { readArticle } from "./article";
import { SOURCES } from "./contents";
import { manualFiles } from "./files";

/** The bundler adds these two. */
const files = new Map([...manualFiles(), ["manual.css", ""], ["manual.js", ""]]);

function resolves(from: string, href: string): boolean {
  const [file, anchor] = href.split("#");
  const target = files.get(file ? posix.join(posix.dirname(from), file) : from);
  return target !== undefined && (!anchor || target.includes(` id="${anchor}"`));
}

test("every page of docs/ is in the manual", () => {
  const pages = readdirSync("docs", { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".md"));
  expect(SOURCES).toEqual(expect.arrayContaining(pages.map((name) => `docs/${name.replaceAll("\\", "/")}`)));
});

test("the pictures stay under 1.5 MB", () => {
  const sizes = readdirSync("docs/images").map((name) => statSync(`docs/images/${name}`).size);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(1_500_000);
});

test("every link within the built manual resolves, and nothing is loaded from elsewhere", () => {
  const links = [...files]
    .filter(([path]) => path.endsWith(".html"))
    .flatMap(([path, html]) =>
      Array.from(html.matchAll(/<(\w+) [^>]*?(?:href|src)="(.*?)"/g), ([, tag, href]) => ({ path, tag, href })),
    )
    .filter(({ tag, href }) => !(tag === "a" && URL.canParse(href)));
  expect(links.length).toBeGreaterThan(SOURCES.length ** 2);
  expect(links.filter(({ path, href }) => !resolves(path, href))).toEqual([]);
});

test.each(Object.values(MANUAL))("the app's link to %s resolves", (href) => {
  expect(resolves("index.html", posix.relative("manual", href))).toBe(true);
});

test("headings get GitHub's anchors, and a link to a file outside the manual stays as text", () => {
  const markdown =
    "## Your server's `<b>`\n## Your server's `<b>`\n[start](../getting-started.md#a) [code](../../src/a.ts)";
  expect(readArticle("docs/guides/new.md", markdown).body.text).toMatch(
    /id="your-servers-b".*&#?\w+;b.*id="your-servers-b-1".*<p><a href="..\/index.html#a">start<\/a> code<\/p>$/,
  );
});

test("Markdown that the manual cannot show stops the build, and names its line", () => {
  expect(() => readArticle("docs/new.md", "# New\n\n<video></video>")).toThrow("docs/new.md:3");
});
