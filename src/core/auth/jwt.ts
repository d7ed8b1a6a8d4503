import { tryParseJson } from "../json/parse";
import { asObject, type JsonObject } from "../json/value";

function decodePart(part: string): JsonObject | undefined {
  try {
    const bytes = Uint8Array.from(atob(part.replaceAll("-", "+").replaceAll("_", "/")), (char) => char.charCodeAt(0));
    return asObject(tryParseJson(new TextDecoder().decode(bytes)));
  } catch {
    return undefined;
  }
}

/** What a signed JWT says. Its signature is not checked. */
export function decodeJwt(token: string): JsonObject | undefined {
  const parts = token.split(".");
  const [header, claims] = parts.slice(0, 2).map(decodePart);
  return parts.length === 3 && header && claims ? { claims, header } : undefined;
}
