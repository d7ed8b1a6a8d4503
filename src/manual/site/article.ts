import { posix } from "node:path";
import type { Heading, Nodes, RootContent, TableRow } from "mdast";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmFromMarkdown } from "mdast-util-gfm";
import { gfm } from "micromark-extension-gfm";
import { codeBlock, COPY } from "../../core/features/reference/html/code";
import { markup, type Html, type Part } from "../../core/features/reference/html/tag";
import { builtPath } from "./contents";

export type Article = {
  source: string;
  path: string;
  title: string;
  /** Its second-level headings. */
  sections: { anchor: string; title: string }[];
  /** The images that it shows, as paths from the repository's root. */
  images: string[];
  body: Html;
};

const TAGS: Partial<Record<Nodes["type"], string>> = {
  paragraph: "p",
  listItem: "li",
  emphasis: "em",
  strong: "strong",
  blockquote: "blockquote",
};
const HIGHLIGHTED = new Set(["js", "jsx", "ts", "tsx", "json", "python"]);

const textOf = (node: Nodes): string =>
  "value" in node ? node.value : "children" in node ? node.children.map(textOf).join("") : "";

/** Anchors as GitHub makes them, so that one link works in both places. */
export function anchorMaker(): (title: string) => string {
  const counts = new Map<string, number>();
  return (title) => {
    const anchor = title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-");
    const earlier = counts.get(anchor) ?? 0;
    counts.set(anchor, earlier + 1);
    return earlier === 0 ? anchor : `${anchor}-${earlier}`;
  };
}

/** A link from one file of the built manual to another. */
export const hrefBetween = (from: string, to: string): string => posix.relative(posix.dirname(from), to);

/** One of our own Markdown pages as HTML. Unlike a server's prose, it has anchors, images and relative links. */
export function readArticle(source: string, markdown: string): Article {
  const path = builtPath(source) ?? source;
  const article = { source, path, title: source, sections: [] as Article["sections"], images: [] as string[] };
  const anchorOf = anchorMaker();
  const sourceOf = (file: string) => posix.join(posix.dirname(source), file);
  const all = (nodes: RootContent[]): Part => nodes.map(one);
  const row = (cell: string, { children }: TableRow) =>
    markup`<tr>${children.map((child) => markup`<${cell}>${all(child.children)}</${cell}>`)}</tr>`;

  function hrefOf(url: string): string | undefined {
    if (/^(#|https?:)/.test(url)) return url;
    const [file = "", hash = ""] = url.split(/(?=#)/);
    const target = builtPath(sourceOf(file));
    return target && hrefBetween(path, target) + hash;
  }

  function heading(node: Heading): Html {
    const title = textOf(node);
    const anchor = anchorOf(title);
    if (node.depth === 1) article.title = title;
    if (node.depth === 2) article.sections.push({ anchor, title });
    return markup`<h${node.depth} id="${anchor}">${all(node.children)}</h${node.depth}>`;
  }

  function one(node: RootContent): Part {
    const tag = TAGS[node.type];
    if (tag && "children" in node) return markup`<${tag}>${all(node.children)}</${tag}>`;
    switch (node.type) {
      case "heading":
        return heading(node);
      case "text":
        return node.value;
      case "inlineCode":
        return markup`<code>${node.value}</code>`;
      case "link": {
        const href = hrefOf(node.url);
        return href ? markup`<a href="${href}">${all(node.children)}</a>` : all(node.children);
      }
      case "image": {
        article.images.push(sourceOf(node.url));
        const href = hrefOf(node.url);
        return markup`<a class="picture" href="${href}"><img src="${href}" alt="${node.alt ?? ""}"></a>`;
      }
      case "code": {
        const block = codeBlock({ language: HIGHLIGHTED.has(node.lang ?? "") ? "json" : "text", text: node.value });
        return markup`<div class="listing"><div tabindex="0">${block}</div>${COPY}</div>`;
      }
      case "table": {
        const rows = node.children.map((child, index) => row(index === 0 ? "th" : "td", child));
        return markup`<div class="table" tabindex="0"><table>${rows}</table></div>`;
      }
      case "list":
        return node.ordered
          ? markup`<ol start="${node.start ?? 1}">${all(node.children)}</ol>`
          : markup`<ul>${all(node.children)}</ul>`;
      default:
        if (node.type === "html" && node.value.startsWith("<!--")) return undefined;
        throw new Error(`${source}:${node.position?.start.line}: the manual cannot show Markdown's "${node.type}".`);
    }
  }

  const { children } = fromMarkdown(markdown, { extensions: [gfm()], mdastExtensions: [gfmFromMarkdown()] });
  const body = markup`${all(children)}`;
  return { ...article, body };
}
