import { isObject, type Json } from "./json/value";

/** What stands in for a secret in copies, exports and recordings. */
export const MASK = "REDACTED";

const SECRET_WORDS =
  /(^|_)(authorization|cookie|token|secret|pass(word|wd|phrase)|pwd|credentials?|api_?key|(access|private|secret|subscription|functions)_key|signature|jwt|bearer|dpop|assertion|verifier)(_id|_value)?$/;
// Tokens of the protocol and of paging, which open nothing.
const HARMLESS = /(^|_)(progress|page|next|continuation|max)_token$/;
// Too common as argument names, but credentials when they stand in a query.
const SECRET_IN_QUERY = /^(key|auth|sig|code)$/i;

/** Whether a header, variable or argument of this name usually holds a credential. */
export function isSecretName(name: string): boolean {
  const words = name
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .replace(/\W/g, "_")
    .toLowerCase();
  return SECRET_WORDS.test(words) && !HARMLESS.test(words);
}

export const isSecretParameter = (name: string): boolean => isSecretName(name) || SECRET_IN_QUERY.test(name);

const VALUE = String.raw`"[^"]*"|'[^']*'|[^\s'"]+`;
const FLAG = new RegExp(String.raw`(?<=^|\s)(--?[\w-]+)(\s+)(?!-)(${VALUE})`, "g");
const ASSIGNMENT = new RegExp(String.raw`(?<=^|\s)(?:(['"])([\w-]+)=.*?\1|([\w-]+)=(?:${VALUE}))`, "g");
const HEADER = /(?<=\s)(?:(['"])([\w-]+):(?!\/\/).*?\1|([\w-]+):(?!\/\/)[^\s'"]+)/g;
const JSON_MEMBER = /("([\w-]+)"\s*:\s*")(?:\\.|[^"\\])*"/g;
// Keys that their issuers give a prefix, so that they can be known without a name.
export const ISSUED_KEY =
  /(?<![\w@-])(?:sk-(?=[\w-]*\d)|[sr]k_(?:live|test)_|gh[pousr]_|github_pat_|glpat-|xox[a-z]-|AIza|eyJ)[\w.-]{20,}/g;

/** A URL or command line with its passwords, keys and tokens replaced. All else stays as it was typed. */
export function maskAddress(address: string, mask = ""): string {
  const maskAfter =
    (sign: string) =>
    (whole: string, quote = "", quoted?: string, bare?: string) =>
      isSecretName(quoted ?? bare ?? "") ? `${quote}${quoted ?? bare}${sign}${mask}${quote}` : whole;
  return address
    .replace(/(?<=^|:\/\/)([^\s/?#@:]*:)(?!\/\/)[^\s/?#]*@/g, (_, user: string) => `${user}${mask}@`)
    .replace(/([?&#])([^=&#?\s]+)=[^&#\s'"]*/g, (pair, mark: string, name: string) =>
      isSecretParameter(name) ? `${mark}${name}=${mask}` : pair,
    )
    .replace(FLAG, (whole, flag: string, space: string) =>
      isSecretName(flag) || flag === "--key" ? `${flag}${space}${mask || "''"}` : whole,
    )
    .replace(ASSIGNMENT, maskAfter("="))
    .replace(HEADER, maskAfter(":"))
    .replace(JSON_MEMBER, (whole, start: string, name: string) =>
      isSecretParameter(name) ? `${start}${mask}"` : whole,
    )
    .replace(ISSUED_KEY, () => mask);
}

function replaceSecretMembers(value: Json, mask: string | undefined): Json {
  if (Array.isArray(value)) return value.map((item) => replaceSecretMembers(item, mask));
  if (!isObject(value)) return value;
  const members = Object.entries(value).map(([key, member]): [string, Json | undefined] => {
    if (member === undefined || typeof member === "boolean") return [key, member];
    return [key, isSecretName(key) ? mask : replaceSecretMembers(member, mask)];
  });
  return Object.fromEntries(members.filter(([, member]) => member !== undefined));
}

/** Arguments without the members that hold credentials, for links and lasting storage. */
export const withoutSecretMembers = (value: Json): Json => replaceSecretMembers(value, undefined);

export const maskSecretMembers = (value: Json): Json => replaceSecretMembers(value, MASK);
