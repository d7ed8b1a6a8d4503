import type { RootContent, TableRow } from "mdast";
import { headingRanker, parseProse, safeHref } from "../prose";
import { codeBlock } from "./code";
import { markup, type Html, type Part } from "./tag";

const TAGS = { paragraph: "p", emphasis: "em", strong: "strong", delete: "del", blockquote: "blockquote" };

function link(url: string, text: Part): Part {
  const href = safeHref(url);
  return href ? markup`<a href="${href}" rel="nofollow noreferrer">${text}</a>` : text;
}

/** A server's Markdown, with its headings from `level` down. An image becomes a link, so nothing is fetched. */
export function prose(source: string | undefined, level: number): Html | undefined {
  const rankOf = headingRanker();
  const all = (nodes: RootContent[]): Part => nodes.map(one);
  const row = (cell: string, { children }: TableRow) =>
    markup`<tr>${children.map((child) => markup`<${cell}>${all(child.children)}</${cell}>`)}</tr>`;

  function one(node: RootContent): Part {
    switch (node.type) {
      case "paragraph":
      case "emphasis":
      case "strong":
      case "delete":
      case "blockquote":
        return markup`<${TAGS[node.type]}>${all(node.children)}</${TAGS[node.type]}>`;
      case "heading": {
        const depth = Math.min(6, level + rankOf(node.depth));
        return node.children.length > 0 && markup`<h${depth}>${all(node.children)}</h${depth}>`;
      }
      case "list": {
        const items = node.children.map((item) => markup`<li>${all(item.children)}</li>`);
        return node.ordered ? markup`<ol start="${node.start ?? 1}">${items}</ol>` : markup`<ul>${items}</ul>`;
      }
      case "table":
        return markup`<table>${node.children.map((child, index) => row(index === 0 ? "th" : "td", child))}</table>`;
      case "code":
        return codeBlock({ language: node.lang === "json" ? "json" : "text", text: node.value });
      case "inlineCode":
        return markup`<code>${node.value}</code>`;
      case "link":
        return link(node.url, node.children.length > 0 ? all(node.children) : node.url);
      case "image":
        return link(node.url, node.alt || "Image");
      case "break":
        return markup`<br>`;
      case "thematicBreak":
        return markup`<hr>`;
      default:
        // A line that goes on in lower case was only wrapped. Other breaks are kept, as in "Args:" lists.
        return "value" in node && node.value.replace(/(?<=[\w,]) *\n(?=[a-z]+[ ,.](?![(:-]))/g, " ");
    }
  }

  const nodes = parseProse(source ?? "");
  return nodes.length > 0 ? markup`<div class="prose">${all(nodes)}</div>` : undefined;
}
