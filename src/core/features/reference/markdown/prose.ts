import type { RootContent } from "mdast";
import { headingRanker, parseProse, safeHref } from "../prose";
import { codeBlock, escapeLineStart, escapeText, inlineCode, linkTo, table } from "./escape";

const MARKS = { emphasis: "*", strong: "**", delete: "~~" };

function link(url: string, text: string): string {
  const href = safeHref(url);
  return href ? linkTo(href, text) : text;
}

/** Lines are parted by `\n`. An image becomes a link, so nothing is fetched. */
function inline(nodes: RootContent[]): string {
  const parts = nodes.map((node) => {
    if (node.type === "inlineCode") return inlineCode(node.value);
    if (node.type === "link") return link(node.url, inline(node.children));
    if (node.type === "image") return link(node.url, escapeText(node.alt || "Image"));
    if (node.type === "emphasis" || node.type === "strong" || node.type === "delete")
      return MARKS[node.type] + inline(node.children) + MARKS[node.type];
    return "value" in node ? node.value.split("\n").map(escapeText).join("\n") : "\n";
  });
  // Two spans of code that touch would be read as one, and let their text out.
  return parts.reduce((text, part) => text + (text.endsWith("`") && part.startsWith("`") ? " " : "") + part, "");
}

const oneLine = (nodes: RootContent[]) => inline(nodes).replaceAll("\n", " ");

const prefixed = (first: string, others: string, text: string) =>
  text
    .split("\n")
    .map((line, index) => (line ? (index === 0 ? first : others) + line : (index === 0 ? first : others).trimEnd()))
    .join("\n");

/** A server's Markdown, written anew from its tree, with its headings from `level` down. */
export function prose(source: string | undefined, level: number): string {
  const rankOf = headingRanker();
  const all = (nodes: RootContent[]): string => nodes.map(block).filter(Boolean).join("\n\n");

  function block(node: RootContent): string {
    switch (node.type) {
      case "paragraph":
        return inline(node.children).split("\n").map(escapeLineStart).filter(Boolean).join("\\\n");
      case "heading":
        return `${"#".repeat(Math.min(6, level + rankOf(node.depth)))} ${oneLine(node.children)}`;
      case "blockquote":
        return prefixed("> ", "> ", all(node.children));
      case "list":
        return node.children
          .map((item, index) => {
            const mark = node.ordered ? `${(node.start ?? 1) + index}. ` : "- ";
            return prefixed(mark, " ".repeat(mark.length), all(item.children));
          })
          .join("\n");
      case "table":
        return table(node.children.map((row) => row.children.map((cell) => oneLine(cell.children))));
      case "code":
        return codeBlock(node.lang, node.value);
      default:
        return "";
    }
  }
  return all(parseProse(source ?? ""));
}

function cellLines(node: RootContent): string[] {
  if (node.type === "code") return node.value.split("\n").map(inlineCode);
  if (node.type === "listItem") return [`• ${node.children.flatMap(cellLines).join(" ")}`];
  if (node.type === "tableRow") return [node.children.map((cell) => oneLine(cell.children)).join(", ")];
  if (node.type === "paragraph" || node.type === "heading") return inline(node.children).split("\n");
  return "children" in node ? node.children.flatMap(cellLines) : [];
}

/** The same as the lines of a table's cell. */
export const proseLines = (source: string | undefined): string[] => parseProse(source ?? "").flatMap(cellLines);
