import { decodeBase64 } from "../../../base/base64";
import { APPS } from "../../../base/catalogue/apps";
import { clip, formatBytes } from "../../../base/format";
import { percentDecoded } from "../../../base/text";
import { webUrl } from "../../../base/web-url";
import { asArray, asString, at, type Json } from "../../../json/value";
import { describeError } from "../../protocol/failures";
import type { Reply } from "../../protocol/rpc";

/** A file of `ui/download-file`: its `data`, a `link` to the web, or else a resource to be read from the server. */
export type Offer = { name: string; uri: string; data?: Uint8Array<ArrayBuffer>; link?: string };

/** The user must be able to read all that they agree to. */
const MAX_FILES = 10;
const MAX_NAME_LENGTH = 120;

const refusal = (why: string, fix: string) => APPS.failure("apps/download", `The view's download failed: ${why}.`, fix);

/** The last part of a URI, with no folder in it and no character that could disguise its type. */
export function fileNameOf(uri: string): string {
  const parts = percentDecoded(uri.replace(/[?#].*/s, "")).split(/[/\\]/);
  const name = (parts.findLast(Boolean) ?? "").replace(/[\p{C}\p{Zl}\p{Zp}<>:"|?*]/gu, "_").slice(-MAX_NAME_LENGTH);
  return name.replace(/^[.\s]+|[.\s]+$/g, "") || "download";
}

function dataOf(uri: string, resource: Json | undefined): Uint8Array<ArrayBuffer> {
  const text = asString(at(resource, "text"));
  const data =
    text === undefined ? decodeBase64(asString(at(resource, "blob")) ?? "%") : new TextEncoder().encode(text);
  if (!data) throw refusal(`${clip(uri, 200)} has neither text nor base64`, "Give it text, or a blob in base64.");
  return data;
}

export function readOffers(contents: Json[]): Offer[] {
  if (contents.length === 0) throw refusal("it names no file", "Put a resource or a link in contents.");
  if (contents.length > MAX_FILES) {
    const message = `The view offers ${contents.length} files at once, and Loupe takes ${MAX_FILES}.`;
    throw APPS.failure("apps/download", message, "Offer fewer at a time.", { source: "loupe" });
  }
  return contents.map((content) => {
    const resource = at(content, "resource");
    const uri = asString(at(resource ?? content, "uri")) ?? "";
    const name = fileNameOf(uri);
    return resource ? { name, uri, data: dataOf(uri, resource) } : { name, uri, link: webUrl(uri)?.href };
  });
}

export function describeOffer({ name, uri, data, link }: Offer): string {
  if (data) return `${name} (${formatBytes(data.length)})`;
  return link ? `${clip(link, 180)} (opens in a new tab)` : `${name} (the server's ${clip(uri, 50)})`;
}

export function dataRead(uri: string, { result, error }: Reply): Uint8Array<ArrayBuffer> {
  if (error !== undefined)
    throw refusal(`reading ${clip(uri, 200)} gave ${describeError(error)}`, "Link to a resource that the server has.");
  return dataOf(uri, asArray(at(result, "contents"))[0]);
}
