import { parseJson } from "../json/parse";
import type { Json } from "../json/value";

/** Text up to this length is parsed unasked; longer text only on request. */
export const EAGER_LENGTH = 200_000;

export const essence = (mimeType = ""): string => (mimeType.split(";")[0] ?? "").trim().toLowerCase();

/** Judges by the two ends alone, so it costs the same at any size. */
export const looksLikeJson = (text: string): boolean =>
  /^\s*(\{\s*["}]|\[\s*([-\d"[\]{]|true|false|null))/.test(text.slice(0, 200)) &&
  /[\]}]$/.test(text.slice(-200).trimEnd());

/** The object or array that a short text holds. With a repeated key there is none, since a value would be lost. */
export function jsonInText(text: string): Json | undefined {
  if (text.length > EAGER_LENGTH || !looksLikeJson(text)) return undefined;
  const parsed = parseJson(text);
  return parsed.ok && parsed.duplicates.length === 0 ? parsed.value : undefined;
}

const FENCE = /^```[\w-]*\r?$/m;
const TABLE = /^\|( ?:?-{3,200}:? ?\|){2,50}\r?$/m;
const SIGNS = [
  /^#{1,6} \S/m,
  /^#{2,6} \S.*\r?\n\r?\n/m,
  /^ {0,3}([-*]|\d{1,3}\.) \S/m,
  /(^|\s)\*\*[^*\s][^*\n]{0,200}\*\*/,
  /\[[^[\]\n]{1,200}\]\([^\s()]{1,500}\)/,
  /(^|\s)`[^`\n]{1,200}`/,
];

/** One sign is not enough for "clearly": shell comments look like headings, and YAML looks like a list. */
export function markdownLikelihood(text: string): "clearly" | "maybe" | "no" {
  const start = text.slice(0, 8000);
  if (FENCE.test(start) || TABLE.test(start)) return "clearly";
  const found = SIGNS.map((sign) => sign.test(start));
  const count = found.filter(Boolean).length;
  const likeYaml = count === 2 && found[0] && found[2];
  return count >= 2 && !likeYaml ? "clearly" : count > 0 ? "maybe" : "no";
}

/** Markdown parsers take quadratic time over dense markup, and recurse over nested markup. */
export function canRenderMarkdown(text: string): boolean {
  if (text.length > 50_000 || /^[ \t>*+\-\d.)]{80}/m.test(text.replace(/-{3,}/g, "-"))) return false;
  const count = (part: string, marks: RegExp) => part.match(marks)?.length ?? 0;
  const isDense = (block: string) => count(block, /[*_~[\]]/g) > 400;
  return count(text, /[*_~[\]|\n<`]/g) <= 3000 && !text.split(/\n\r?\n/).some(isDense);
}

export const isHtml = (text: string, mimeType?: string): boolean =>
  ["text/html", "application/xhtml+xml", "image/svg+xml"].includes(essence(mimeType)) ||
  /^\s*<(!doctype html|html[\s>])/i.test(text.slice(0, 200));
