const encoder = new TextEncoder();
const PIECE = 16_384;
const scratch = new Uint8Array(3 * (PIECE + 1));

/** The size of a text in UTF-8, without making a copy of it. */
export function byteLength(text: string): number {
  if (!/\P{ASCII}/u.test(text)) return text.length;
  let bytes = 0;
  for (let start = 0, end = 0; start < text.length; start = end) {
    const splitsPair = (text.codePointAt(start + PIECE - 1) ?? 0) > 0xffff;
    end = start + PIECE + Number(splitsPair);
    bytes += encoder.encodeInto(text.slice(start, end), scratch).written;
  }
  return bytes;
}

/** One word of a POSIX shell command, whatever it holds. Controls are spelt out, so none drives a terminal or reorders it. */
export function shellQuote(word: string): string {
  if (/^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word)) return word;
  if (!/[\p{Cc}\p{Bidi_Control}]/u.test(word)) return `'${word.replaceAll("'", "'\\''")}'`;
  const escaped = (char: string) =>
    Array.from(encoder.encode(char), (byte) => `\\x${byte.toString(16).padStart(2, "0")}`).join("");
  return `$'${word.replace(/[\p{Cc}\p{Bidi_Control}\\'!]/gu, escaped)}'`;
}

/** A text as a regular expression that matches it alone. */
export const escapePattern = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** A text that stays text in an element, or in an attribute between double quotes, of HTML or XML. */
export const escapeMarkup = (text: string): string => text.replace(/[<>&"]/g, (char) => `&#${char.charCodeAt(0)};`);

const HTTP_TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
export const isHttpToken = (text: string): boolean => HTTP_TOKEN.test(text);

/** A part of a URL without its percent escapes, or as it is if they are not valid. */
export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** One UTF-16 unit as JSON escapes it. */
export const unicodeEscape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** Joins the lines that are not `false`. */
export const lines = (...parts: (string | false)[]): string => parts.filter((part) => part !== false).join("\n");

/** One line of text for HTML or XML, which cannot hold controls or lone surrogates. */
export const markupLine = (text: string): string => escapeMarkup(text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " "));
