import type { RootContent } from "mdast";
import { fromMarkdown } from "mdast-util-from-markdown";
import { REFERENCE } from "../../../base/catalogue/reference";

/** MDX has no HTML comments, so there a link definition serves. Either is read anywhere. */
const marker = (edge: string, isMdx: boolean) => (isMdx ? `[//]: # "mcp-loupe:${edge}"` : `<!-- mcp-loupe:${edge} -->`);

const edgeOf = (node: RootContent) =>
  (node.type === "html"
    ? /^<!--\s*mcp-loupe:(start|end)\s*-->\s*$/.exec(node.value)
    : /^mcp-loupe:(start|end)$/.exec((node.type === "definition" && node.title) || "")
  )?.[1];

/**
 * The text of the file `name` with the reference between its markers, and every other character as it was. `write`
 * is given the level of the heading above.
 */
export function withRegion(name: string, existing: string, write: (under: number) => string): string {
  const [start, end] = ["start", "end"].map((edge) => marker(edge, /\.mdx$/i.test(name)));
  const text = existing.trim() ? existing : `${start}\n${end}\n`;
  // Parsed, so that a marker in a block of code is not taken for one. Front matter would pass for a heading.
  const blank = (part: string) => part.replace(/[^\r\n]/g, "\n");
  const nodes = fromMarkdown(text.replace(/^\ufeff?(---\r?\n[^]*?\n---(?=\r?\n))?/, blank)).children;
  const [first, last, ...others] = nodes.filter(edgeOf);
  if (!first || !last || others.length > 0 || edgeOf(first) !== "start" || edgeOf(last) !== "end")
    throw REFERENCE.failure(
      "docs/no-region",
      first
        ? `${name} must have one start marker and, after it, one end marker.`
        : `${name} has text of its own, and no place marked for the reference.`,
      `Put the lines ${start} and ${end} where it should go. Nothing was changed.`,
    );
  const above = nodes.slice(0, nodes.indexOf(first)).findLast((node) => node.type === "heading");
  const region = `\n\n${write(above?.depth ?? 0)}\n\n`;
  const before = text.slice(0, first.position?.end.offset);
  const newline = text.startsWith("\r\n", before.length) ? "\r\n" : "\n";
  return before + region.replaceAll("\n", newline) + text.slice(last.position?.start.offset);
}
