import { essence } from "./detect";

/** The bytes, or undefined if the text is not base64. The URL-safe alphabet and a `data:` prefix are accepted. */
export function decodeBase64(text: string): Uint8Array<ArrayBuffer> | undefined {
  try {
    const binary = atob(standardBase64(text));
    const bytes = new Uint8Array(binary.length);
    for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i);
    return bytes;
  } catch {
    return undefined;
  }
}

export const standardBase64 = (text: string): string =>
  text
    .replace(/^data:[^,]{0,200},/, "")
    .replaceAll("-", "+")
    .replaceAll("_", "/");

export const decodedSize = (base64: string): number =>
  Math.floor((base64.length * 3) / 4) - (base64.endsWith("==") ? 2 : base64.endsWith("=") ? 1 : 0);

/** The text that bytes hold, if they are UTF-8 without control characters. */
export function textOfBytes(bytes: Uint8Array): string | undefined {
  if (bytes.subarray(0, 4000).some((byte) => byte < 9)) return undefined;
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

const EXTENSIONS = new Map([
  ["plain", "txt"],
  ["markdown", "md"],
  ["mpeg", "mp3"],
  ["gzip", "gz"],
]);

/** A safe file name from the end of a URI, with an extension from the MIME type if it has none. */
export function fileNameFor(uri: string | undefined, mimeType: string | undefined, fallback: string): string {
  const last = uri?.split(/[?#]/)[0]?.split("/").at(-1) ?? "";
  const name =
    last
      .replace(/[^\w.-]+/g, "_")
      .slice(-80)
      .replace(/^[._-]+/, "") || "content";
  if (/\.\w{1,8}$/.test(name)) return name;
  const subtype = /\/(?:x-)?([a-z\d]{1,8})(\+|$)/.exec(essence(mimeType))?.[1] ?? fallback;
  return `${name}.${EXTENSIONS.get(subtype) ?? subtype}`;
}
