import { decodeBase64 } from "../../../base/base64";
import { messageOf } from "../../../base/finding";
import { clip } from "../../../base/format";
import { percentDecoded } from "../../../base/text";
import { asArray, asString, at, isObject, type Json, type JsonObject } from "../../../json/value";
import { MASK } from "../../../secrets";
import type { Exchange } from "../../../trace/exchange";
import { readMessage } from "../../../trace/messages";

/** The YAML parser slows down on very many keys. */
const MAX_FRONTMATTER_LENGTH = 100_000;

/** Its fields, or what is wrong with it, or why Loupe cannot tell. */
export type Frontmatter = { fields?: JsonObject; fault?: string; doubt?: string };

/** What a read brought, without the bytes. `digest` is missing where the browser cannot hash. */
export type Measures = { size: number; digest?: string; frontmatter?: Frontmatter; hasMask: boolean };

/** The item of a read's `contents` that is the file. A lone one is, whatever URI it names. */
export function contentOf({ request, response }: Exchange): Json | undefined {
  const uriOf = (owner: Json | undefined) => percentDecoded(asString(at(owner, "uri")) ?? "");
  const asked = uriOf(readMessage(request)?.params);
  const contents = asArray(at(readMessage(response)?.result, "contents"));
  return contents.length === 1 ? contents[0] : contents.find((content) => uriOf(content) === asked);
}

function bytesOf(content: Json | undefined): Uint8Array<ArrayBuffer> | undefined {
  const text = asString(at(content, "text"));
  const blob = asString(at(content, "blob"));
  return text === undefined ? (blob === undefined ? undefined : decodeBase64(blob)) : new TextEncoder().encode(text);
}

/** A file as text, if it is UTF-8, without a byte order mark. */
export function textOfFile(content: Json | undefined): string | undefined {
  const bytes = bytesOf(content);
  try {
    return bytes && new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

export function splitFrontmatter(text: string): { yaml: string; body: string } | undefined {
  const [opening] = /^---[ \t]*\r?\n/.exec(text) ?? [];
  const rest = text.slice(opening?.length);
  const closing = opening && /(?<=^|\n)---[ \t]*(\r?\n|$)/.exec(rest);
  return closing
    ? { yaml: rest.slice(0, closing.index), body: rest.slice(closing.index + closing[0].length) }
    : undefined;
}

async function readFrontmatter(text: string | undefined): Promise<Frontmatter> {
  if (text === undefined) return { fault: "is not UTF-8" };
  const parts = splitFrontmatter(text);
  if (!parts) return { fault: 'does not begin with front matter between two lines of "---"' };
  if (parts.yaml.length > MAX_FRONTMATTER_LENGTH) return { doubt: "Its front matter is longer than Loupe reads." };
  const yaml = await import("yaml").catch(() => undefined);
  if (!yaml) return { doubt: "Loupe could not load its YAML parser." };
  try {
    // The empty line stands for the first "---", so that an error names the file's own line.
    const fields: unknown = JSON.parse(JSON.stringify(yaml.parse(`\n${parts.yaml}`, { logLevel: "error" })));
    return isObject(fields) ? { fields } : { fault: "has front matter that is not a mapping" };
  } catch (error) {
    return { fault: `has front matter that is not YAML: ${clip(messageOf(error).replace(/:?\n.*/s, ""), 200)}` };
  }
}

async function sha256(bytes: Uint8Array<ArrayBuffer>): Promise<string | undefined> {
  // A page on plain HTTP has none, unless it is on localhost.
  if (!crypto.subtle) return undefined;
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return `sha256:${Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}

async function measure(read: Exchange): Promise<Measures | undefined> {
  const content = contentOf(read);
  const bytes = bytesOf(content);
  if (!bytes) return undefined;
  const isMain = asString(at(readMessage(read.request)?.params, "uri"))?.endsWith("/SKILL.md");
  const hasMask = read.response?.event.text.includes(MASK) ?? false;
  const frontmatter = isMain ? await readFrontmatter(textOfFile(content)) : undefined;
  return { size: bytes.length, digest: await sha256(bytes), frontmatter, hasMask };
}

const measured = new WeakMap<Exchange, Promise<Measures | undefined>>();

/** Undefined if the answer holds no file. They are kept, and so outlast a text that is dropped to save memory. */
export function measuresOf(read: Exchange): Promise<Measures | undefined> {
  if (!read.response || (read.response.event.dropped !== undefined && !measured.has(read)))
    return Promise.resolve(undefined);
  const measures = measured.get(read) ?? measure(read);
  measured.set(read, measures);
  return measures;
}
