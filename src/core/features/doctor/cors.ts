// The Fetch standard's "CORS check" and "CORS-preflight fetch", except that they go on after the first fault.
import { isHttpToken } from "../../base/text";
import type { HeaderList } from "../../base/headers";
import { isRedirectStatus } from "../../transport/redirects";

/** `credentials` is the mode "include", in which cookies are sent and `*` is no wildcard. */
export type Caller = { origin: string; credentials: boolean };
type Head = { status: number; headers: Headers };

export type CorsFault =
  | { id: "cors/no-allow-origin" | "cors/wildcard-with-credentials" | "cors/credentials-not-allowed" }
  | { id: "cors/origin-mismatch" | "cors/multiple-origins" | "cors/invalid-list"; value: string }
  | { id: "cors/preflight-rejected" | "cors/preflight-redirected"; status: number }
  | {
      id: "cors/method-not-allowed" | "cors/header-not-allowed" | "cors/wildcard-authorization";
      name: string;
      listed: string[];
    };

const UNSAFE_BYTE = /[^\t\x20-\x7e\x80-\xff]|["():<>?@[\\\]{}]/;

function isSafelisted(name: string, value: string): boolean {
  if (value.length > 128) return false;
  if (name === "accept") return !UNSAFE_BYTE.test(value);
  if (name === "accept-language" || name === "content-language") return /^[\da-z *,.;=-]*$/i.test(value);
  if (name === "range") return /^bytes=\d+-\d*$/.test(value);
  const plainType = /^(application\/x-www-form-urlencoded|multipart\/form-data|text\/plain)\s*(;|$)/i;
  return name === "content-type" && !UNSAFE_BYTE.test(value) && plainType.test(value);
}

/** The headers that a preflight must ask for. */
export const unsafeNames = (headers: HeaderList): string[] =>
  headers.filter(([name, value]) => !isSafelisted(name.toLowerCase(), value)).map(([name]) => name);

export const isSafelistedMethod = (method: string): boolean => ["GET", "HEAD", "POST"].includes(method);

const listIn = (headers: Headers, name: string) =>
  (headers.get(name) ?? "")
    .split(",")
    .map((item) => item.trim())
    .filter(Boolean);

export const includesName = (names: string[], name: string): boolean =>
  names.some((listed) => listed.toLowerCase() === name.toLowerCase());

/** Why this caller may not read a response. */
export function corsCheck({ origin, credentials }: Caller, headers: Headers): CorsFault[] {
  const value = headers.get("access-control-allow-origin");
  if (value === null) return [{ id: "cors/no-allow-origin" }];
  const faults: CorsFault[] = [];
  if (value === "*") {
    if (credentials) faults.push({ id: "cors/wildcard-with-credentials" });
  } else if (value !== origin)
    faults.push({ id: /[, ]/.test(value) ? "cors/multiple-origins" : "cors/origin-mismatch", value });
  if (credentials && headers.get("access-control-allow-credentials") !== "true")
    faults.push({ id: "cors/credentials-not-allowed" });
  return faults;
}

/** Why this answer to a preflight does not let the request go. */
export function preflightCheck(
  caller: Caller,
  method: string,
  names: string[],
  { status, headers }: Head,
): CorsFault[] {
  if (isRedirectStatus(status)) return [{ id: "cors/preflight-redirected", status }];
  const faults = corsCheck(caller, headers);
  const hasNoCors = faults[0]?.id === "cors/no-allow-origin";
  if (status < 200 || status > 299) {
    if (hasNoCors) return [{ id: "cors/preflight-rejected", status }];
    faults.unshift({ id: "cors/preflight-rejected", status });
  }
  // Where there is no CORS at all, naming each header would only bury that.
  if (hasNoCors && !headers.has("access-control-allow-headers")) return faults;

  const methods = listIn(headers, "access-control-allow-methods");
  const listed = listIn(headers, "access-control-allow-headers");
  const invalid = [...methods, ...listed].find((item) => !isHttpToken(item));
  if (invalid !== undefined) return [...faults, { id: "cors/invalid-list", value: invalid }];

  const hasWildcard = (list: string[]) => !caller.credentials && list.includes("*");
  if (!isSafelistedMethod(method) && !methods.includes(method) && !hasWildcard(methods))
    faults.push({ id: "cors/method-not-allowed", name: method, listed: methods });
  for (const name of names.filter((one) => !includesName(listed, one))) {
    if (!hasWildcard(listed)) faults.push({ id: "cors/header-not-allowed", name, listed });
    // The standard leaves Authorization out of `*`. Browsers still let it through.
    else if (name.toLowerCase() === "authorization") faults.push({ id: "cors/wildcard-authorization", name, listed });
  }
  return faults;
}

export function isExposed({ credentials }: Caller, headers: Headers, name: string): boolean {
  const listed = listIn(headers, "access-control-expose-headers");
  return listed.every(isHttpToken) && (includesName(listed, name) || (!credentials && listed.includes("*")));
}
