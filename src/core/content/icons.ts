import { decodeBase64, toBase64 } from "../base/base64";
import { isLoopback } from "../base/web-url";
import { asArray, asString, at, type Json } from "../json/value";

export const MAX_ICON_BYTES = 1_000_000;
const TOO_LARGE = "it is larger than 1 MB";

export type IconSource =
  | { kind: "inline"; bytes: Uint8Array }
  | { kind: "remote"; url: URL }
  | { kind: "refused"; why: string };

const refused = (why: string): IconSource => ({ kind: "refused", why });

/** A `%` that begins no escape stands for itself, as in a browser. */
const unescaped = (data: string) =>
  data.replace(/(%[\da-f]{2})+|[\u0080-\u{10ffff}]+/giu, (run) =>
    run.startsWith("%")
      ? run.replace(/%(..)/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
      : atob(toBase64(run)),
  );

function inlineSource(src: string): IconSource {
  if (src.length > 3 * MAX_ICON_BYTES) return refused(TOO_LARGE);
  const comma = src.indexOf(",");
  const data = unescaped(src.slice(comma + 1));
  const bytes = decodeBase64(/;base64$/i.test(src.slice(0, comma)) ? data : btoa(data));
  return bytes ? { kind: "inline", bytes } : refused("its data is not valid base64");
}

function sourceOf(src: string): IconSource {
  if (/^data:/i.test(src)) return inlineSource(src);
  const url = URL.parse(src);
  const isAllowed = url?.protocol === "https:" || (url?.protocol === "http:" && isLoopback(url));
  return url && isAllowed && !url.username && !url.password
    ? { kind: "remote", url }
    : refused("it is neither an https: nor a data: URI");
}

const PREFERENCE = { inline: 0, remote: 1, refused: 2 };

/** The best of the `icons` of a server, tool, resource or prompt: one for this theme, and one that needs no request. */
export function chooseIcon(owner: Json | undefined, theme: "light" | "dark"): IconSource | undefined {
  const icons = asArray(at(owner, "icons")).slice(0, 20);
  const fitting = icons.filter((icon) => (at(icon, "theme") ?? theme) === theme);
  return (fitting.length > 0 ? fitting : icons)
    .map((icon) => sourceOf(asString(at(icon, "src")) ?? ""))
    .toSorted((a, b) => PREFERENCE[a.kind] - PREFERENCE[b.kind])[0];
}

const SIGNATURES = {
  "image/png": /^\x89PNG/,
  "image/jpeg": /^\xff\xd8\xff/,
  "image/gif": /^GIF8/,
  "image/webp": /^RIFF[^]{4}WEBP/,
  "image/svg+xml": /^(\xef\xbb\xbf)?\s*(<[?!][^]*)?<svg[\s>]/,
};

/** The type is told from the bytes, since a server's word for it is only advice. Gives a data: URI, or why there is none. */
export function imageOf(bytes: Uint8Array): { src: string } | { why: string } {
  if (bytes.length > MAX_ICON_BYTES) return { why: TOO_LARGE };
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  const [type] = Object.entries(SIGNATURES).find(([, signature]) => signature.test(binary.slice(0, 2000))) ?? [];
  return type
    ? { src: `data:${type};base64,${btoa(binary)}` }
    : { why: "it is not a PNG, JPEG, GIF, WebP or SVG image" };
}
