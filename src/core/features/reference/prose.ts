import type { Nodes, RootContent } from "mdast";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmFromMarkdown } from "mdast-util-gfm";
import { gfm } from "micromark-extension-gfm";
import { clip } from "../../base/format";
import { webUrl } from "../../base/web-url";

// A server's Markdown as a tree. HTML is not parsed, so `<name>` stays the text that its author meant.

const AS_TEXT = ["htmlFlow", "htmlText", "codeIndented", "definition", "gfmFootnoteDefinition", "tasklistCheck"];
const OPTIONS = {
  extensions: [gfm({ singleTilde: false }), { disable: { null: AS_TEXT } }],
  mdastExtensions: [gfmFromMarkdown()],
};
const PLAIN = /^[a-z][^\n\\`*_[<&~|@]*$/i;
/** The parser's time grows faster than these. */
const MAX_PARSED = 50_000;
const MAX_MARKS = 3000;
const DEEP = /^(?:[ \t]*(?:>|[-+*] |\d+[.)] )){20}/m;

/** Controls, and the marks that reorder text, could make it read as something else. */
export const visible = (text: string): string =>
  text.replace(/\r\n?/g, "\n").replace(/(?![\n\t])[\p{Cc}\p{Surrogate}\u202a-\u202e\u2066-\u2069]/gu, "\ufffd");

/** A docstring keeps the indentation of its source file. */
function dedent(text: string): string {
  const indents = Array.from(text.matchAll(/\n([ \t]*)\S/g), ([, spaces = ""]) => spaces.length);
  const common = indents.reduce((least, one) => Math.min(least, one), 80);
  return text.replace(new RegExp(`\\n[ \\t]{0,${common}}`, "g"), "\n").trim();
}

export function parseProse(source: string): RootContent[] {
  const text = dedent(visible(source));
  if (!text) return [];
  const isPlain = PLAIN.test(text) && !/:\/\/|www\./.test(text);
  const isHeavy = text.length > MAX_PARSED || (text.match(/[*_[\]~]/g)?.length ?? 0) > MAX_MARKS || DEEP.test(text);
  if (isPlain || isHeavy) return [{ type: "paragraph", children: [{ type: "text", value: text }] }];
  return fromMarkdown(text, OPTIONS).children;
}

/** Where a link may lead. A relative one would point into the reader's own site. */
export const safeHref = (url: string): string | undefined =>
  webUrl(url)?.href ?? (/^mailto:[\w.+-]+@[\w.-]+$/.test(url) ? url : undefined);

export const plainText = (node: Nodes): string =>
  "value" in node ? node.value : "children" in node ? node.children.map(plainText).join("") : " ";

/** The first sentence, without its marks. */
export function summaryOf(source = ""): string {
  const first = parseProse(source.slice(0, 600)).find(({ type }) => type === "paragraph");
  const [sentence = ""] = (first ? plainText(first) : "").split(/(?<=[.!?])(?<!e\.g\.|i\.e\.)\s|\n(?![a-z])/);
  return clip(sentence.replace(/\s+/g, " "), 160);
}

/** Each heading's rank among those of one text, from 0, so that none skips a level of the page. */
export function headingRanker(): (depth: number) => number {
  let open: number[] = [];
  return (depth) => (open = [...open.filter((above) => above < depth), depth]).length - 1;
}
