import { tryParseJson } from "../../json/parse";
import { asString } from "../../json/value";
import { isSecretName, ISSUED_KEY, maskAddress, SECRET_STEM } from "../../secrets";

/** A secret in a text: where it stands, what it is without its escapes, and what to call it. */
export type Found = { start: number; end: number; value: string; label: string };

// The patterns start from a word that any secret name has, which keeps them quick on text of many megabytes.
const NAMED = new RegExp(
  String.raw`(?:${SECRET_STEM})[\w-]{0,8}(?:(\\{0,7}")\s{0,4}:\s{0,4}\1|=(?=[^\s"'\\&=]))`,
  "gi",
);
const PLAIN_VALUE = /[^\s"'\\&]+/y;
const UNNAMED: [RegExp, string][] = [
  [/(?<=Bearer )(?=[\w.~+/-]{0,200}\d)[\w.~+/-]{12,}=*/g, "bearer token"],
  [/(?<=:\/\/[^\s/?#@:"\\]{0,100}:)[^\s/?#"\\]{1,200}(?=@)/g, "password in a URL"],
  [new RegExp(`(?<![+/])${ISSUED_KEY.source}`, "g"), "key or JWT"],
];

/** Where a string ends whose quotes have `depth` backslashes, as they do in JSON that is quoted in JSON. */
function endOfString(text: string, start: number, depth: number): number {
  for (let end = text.indexOf('"', start); end !== -1; end = text.indexOf('"', end + 1)) {
    let slashes = 0;
    while (end - slashes > start && text[end - slashes - 1] === "\\") slashes++;
    if (slashes % (2 * depth + 2) === depth) return end - depth;
    // The string around this one has ended, so this one was cut short.
    if (depth > 0 && slashes % (depth + 1) !== depth) return end;
  }
  return text.length;
}

function unescaped(raw: string, depth: number): string {
  const once = asString(tryParseJson(`"${raw}"`)) ?? raw;
  return depth === 0 ? once : unescaped(once, (depth - 1) >> 1);
}

/** The secrets that a text gives away by a name or a shape: JSON members, `NAME=value`, and well-known kinds of key. */
export function findSecrets(text: string): Found[] {
  const found: Found[] = [];
  NAMED.lastIndex = 0;
  for (let match = NAMED.exec(text); match; match = NAMED.exec(text)) {
    const [whole, quote] = match;
    const before = text.slice(Math.max(0, match.index - 64), match.index).replace(/\\[nrt]/g, " ");
    const name = `${/[\w-]*$/.exec(before)?.[0]}${/^[\w-]+/.exec(whole)?.[0]}`;
    if (!isSecretName(name)) continue;
    const start = match.index + whole.length;
    PLAIN_VALUE.lastIndex = start;
    const end = quote ? endOfString(text, start, quote.length - 1) : start + (PLAIN_VALUE.exec(text)?.[0].length ?? 0);
    const raw = text.slice(start, end);
    if (raw)
      found.push({ start, end, value: quote ? unescaped(raw, quote.length - 1) : raw, label: `value of ${name}` });
    NAMED.lastIndex = end;
  }
  for (const [pattern, label] of UNNAMED) {
    for (const { 0: value, index: start } of text.matchAll(pattern)) {
      // Cursors are often base64 of JSON too, but only a JWT has three parts.
      if (!value.startsWith("eyJ") || value.split(".").length >= 3)
        found.push({ start, end: start + value.length, value, label });
    }
  }
  return found;
}

/** The secrets in a URL, a form or a command line: whatever `maskAddress` would hide. */
export function findInAddress(address: string, label: string): Found[] {
  const [first = "", ...kept] = maskAddress(address, "\0").split("\0");
  let start = first.length;
  return kept.flatMap((next, index) => {
    const end = index === kept.length - 1 ? address.length - next.length : address.indexOf(next, start);
    const found = { start, end, value: address.slice(start, end).replace(/^\s*["']?|["']$/g, ""), label };
    start = end + next.length;
    return found.end > found.start ? [found] : [];
  });
}
