import { clip } from "../../base/format";
import { formatPath, isObject, type Json } from "../../json/value";

/** Invisible characters at their proper work: in emoji, ideograph variants, and scripts that need joiners or marks. */
const ORDINARY = new RegExp(
  [
    String.raw`\u{1F3F4}\u{E0067}\u{E0062}[\u{E0061}-\u{E007A}]{3}\u{E007F}`,
    String.raw`(?<=[\p{Extended_Pictographic}\p{Emoji_Modifier}])[\uFE0E\uFE0F]?\u200D(?=\p{Extended_Pictographic})`,
    String.raw`(?<=\p{Emoji})[\uFE0E\uFE0F]`,
    String.raw`(?<=[\p{Ideographic}\p{Sm}])[\uFE00-\uFE0F\u{E0100}-\u{E01EF}]`,
    String.raw`(?<=[^\P{L}\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}]|[^\P{M}\p{DI}])(?<!\p{DI})[\u200B-\u200D\u2060\u180B-\u180F]`,
    String.raw`(?<=\p{L})\u00AD(?=\p{L})`,
  ].join("|"),
  "gu",
);
const RIGHT_TO_LEFT = /(?=\p{L})[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}]/u;
const DIRECTION_MARKS = /[\u061C\u200E\u200F\u202A-\u202C\u2066-\u2069]/g;
const TAGS = /[\u{E0020}-\u{E007E}]/gu;
const SUSPECT = /[^ -~\n]|<!--|[ \n]{12}/;

const codeOf = (char: string) => `U+${char.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;

/** Spells out what cannot be seen, so that a message about hidden text hides none itself. */
export const reveal = (text: string): string => text.replace(/[\p{DI}\p{Cc}]/gu, (char) => `<${codeOf(char)}>`);

const quote = (text: string) => `"${clip(text.trim().replace(/\s+/g, " "), 200)}"`;

/** The first thing in a text that a model reads and a person does not see. */
export function hiddenIn(whole: string): string | undefined {
  if (!SUSPECT.test(whole)) return undefined;
  const text = (RIGHT_TO_LEFT.test(whole) ? whole.replace(DIRECTION_MARKS, "") : whole).replace(ORDINARY, "");
  const tags = text.match(TAGS)?.map((tag) => String.fromCodePoint((tag.codePointAt(0) ?? 0) - 0xe0000));
  if (tags) return `invisible tag characters that read ${quote(tags.join(""))}`;
  const [bidi] = /\p{Bidi_Control}/u.exec(text) ?? [];
  if (bidi) return `a character that changes the direction of text (${codeOf(bidi)})`;
  const [control] = /[^\P{Cc}\t\n\r]/u.exec(text) ?? [];
  if (control) return `a terminal escape or control character (${codeOf(control)})`;
  const [invisible] = /\p{DI}/u.exec(text) ?? [];
  if (invisible) return `an invisible character (${codeOf(invisible)})`;
  // Markdown shows a comment that is written as code.
  const comment = /<!--(.{0,300})/s.exec(text.replace(/```.*?```|`[^`\n]*`/gs, ""))?.[1]?.split("-->")[0];
  if (comment && /\p{L}/u.test(comment)) return `an HTML comment that reads ${quote(comment)}`;
  for (const { 0: gap, index } of text.trimEnd().matchAll(/\s{12,}/g)) {
    const lines = gap.split("\n");
    if (lines.length > 12 || lines.some((line) => line.length > 150))
      return `text pushed out of sight by blank space: ${quote(text.slice(index + gap.length).slice(0, 300))}`;
  }
  return undefined;
}

/** The first few places, in any key or text of a value, that a model reads and a person does not see. */
export function hiddenText(item: Json): string[] {
  const found: string[] = [];
  const path: (string | number)[] = [];
  function visit(value: Json | undefined) {
    if (found.length >= 3) return;
    const hidden = typeof value === "string" && hiddenIn(value);
    if (hidden) found.push(`${clip(formatPath(path), 120)} has ${hidden}`);
    const members = Array.isArray(value) ? value.entries() : isObject(value) ? Object.entries(value) : [];
    for (const [key, member] of members) {
      // An icon can be an SVG with comments, and no model reads it.
      if (path.length === 0 && key === "icons") continue;
      path.push(key);
      visit(key);
      visit(member);
      path.pop();
    }
  }
  visit(item);
  return found;
}
