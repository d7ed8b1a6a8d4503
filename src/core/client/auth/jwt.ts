import { fromBase64 } from "../../base/base64";
import { tryParseJson } from "../../json/parse";
import { asArray, asNumber, asObject, asString, at, type JsonObject } from "../../json/value";

const decodePart = (part: string) => asObject(tryParseJson(fromBase64(part) ?? ""));

/** What a signed JWT says. Its signature is not checked. */
export function decodeJwt(token: string): JsonObject | undefined {
  const parts = token.split(".");
  const [header, claims] = parts.slice(0, 2).map(decodePart);
  return parts.length === 3 && header && claims ? { claims, header } : undefined;
}

export const claimOf = (token: string, name: string): string | undefined =>
  asString(at(decodeJwt(token), "claims", name));

export function audiencesOf(token: string): string[] {
  const claim = at(decodeJwt(token), "claims", "aud");
  return [claim, ...asArray(claim)].flatMap((item) => asString(item) ?? []);
}

/** When it expired by this machine's clock, if it has or will within `marginMs`. */
export function expiredAt(token: string, marginMs = 0): Date | undefined {
  const expiry = new Date((asNumber(at(decodeJwt(token), "claims", "exp")) ?? NaN) * 1000);
  return expiry.getTime() <= Date.now() + marginMs ? expiry : undefined;
}
