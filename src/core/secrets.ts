import { joinCommand, wordsOf, type Word } from "./command-line";
import { isObject, type Json } from "./json/value";
import type { HeaderList } from "./trace/events";

/** What stands in for a secret in copies, exports and recordings. */
export const MASK = "REDACTED";

const SECRET_WORDS =
  /(^|_)(authorization|cookie|token|secret|pass(word|wd|phrase)|pwd|credentials?|api_?key|(access|private|secret|subscription|functions)_key|signature|jwt|bearer|dpop|assertion|verifier)(_id|_value)?$/;
/** Each of those words has one of these in it. */
export const SECRET_STEM =
  "token|secret|pass|pwd|key|authorization|cookie|credential|signature|jwt|bearer|dpop|assertion|verifier";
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

const HAS_STEM = new RegExp(SECRET_STEM, "i");
/** The start of an assignment or a header. */
const NAMED = /^([\w-]+)(=|:(?!\/\/))/;
/** How deep commands are looked for within commands, as after `sh -c`. */
const MAX_NESTING = 4;
const JSON_MEMBER = /("([\w-]+)"\s*:\s*")[^"\\]*(?:\\.[^"\\]*)*"/g;
// Keys that their issuers give a prefix, so that they can be known without a name.
export const ISSUED_KEY =
  /(?<![\w@-])(?:sk-(?=[\w-]*\d)|[sr]k_(?:live|test)_|gh[pousr]_|github_pat_|glpat-|xox[a-z]-|AIza|eyJ)[\w.-]{20,}/g;

export const isSecretFlag = (flag: string): boolean => isSecretName(flag) || flag === "--key";

const maskJsonMembers = (text: string, isSecret: (name: string) => boolean, mask: string) =>
  text.replace(JSON_MEMBER, (whole, start: string, name: string) => (isSecret(name) ? `${start}${mask}"` : whole));

/** A URL or command line with its passwords, keys and tokens replaced. All else stays as it was typed. */
export const maskAddress = (address: string, mask = ""): string => maskLine(address, mask, MAX_NESTING);

function maskLine(line: string, mask: string, depth: number): string {
  const withoutUrlSecrets = line
    .replace(/(?<=^|:\/\/)([^\s/?#@:]*:)(?!\/\/)[^\s/?#]*@/g, (_, user: string) => `${user}${mask}@`)
    .replace(/([?&#])([^=&#?\s]+)=[^&#\s'"]*/g, (pair, mark: string, name: string) =>
      isSecretParameter(name) ? `${mark}${name}=${mask}` : pair,
    );
  const masked = maskJsonMembers(withoutUrlSecrets, isSecretParameter, mask).replace(ISSUED_KEY, () => mask);
  if (!HAS_STEM.test(masked)) return masked;

  let [result, end] = ["", 0];
  let previous: Word | undefined;
  for (const word of wordsOf(masked)) {
    result += masked.slice(end, word.start) + maskWord(word, previous, mask, depth);
    [end, previous] = [word.start + word.typed.length, word];
  }
  return result + masked.slice(end);
}

function maskWord({ text, typed }: Word, previous: Word | undefined, mask: string, depth: number): string {
  if (previous && /^-[\w-]+$/.test(previous.text) && isSecretFlag(previous.text) && !typed.startsWith("-"))
    return mask || "''";
  // The name may come after a flag, as in --env=TOKEN=x. The first word's colon is that of host:port.
  for (const flag of ["", /^-[\w-]+=/.exec(text)?.[0] ?? ""]) {
    const [start, name = "", sign] = NAMED.exec(text.slice(flag.length)) ?? [];
    if (!start || !isSecretFlag(name) || (sign === ":" && !previous) || text === flag + start) continue;
    const quote = /^['"]/.exec(typed)?.[0] ?? "";
    return quote + flag + start + mask + quote;
  }
  const inner = text === typed || depth === 0 ? text : maskLine(text, mask, depth - 1);
  return inner === text ? typed : joinCommand([inner]);
}

const PROTOCOL_HEADER = /^(accept|content-type|last-event-id|mcp-.*)$/i;

/** A header's value with any credential hidden. Any header that the user added may be one. */
export function maskHeader(name: string, value: string): string {
  if (PROTOCOL_HEADER.test(name) && !isSecretName(name)) return value;
  return (/^(Bearer|Basic|DPoP) /i.exec(value)?.[0] ?? "") + MASK;
}

/** A form or JSON body with its tokens, codes and secrets hidden. All else stays as it was sent. */
export function maskBody(body: string): string {
  if (/^[\w-]+=\S*$/.test(body))
    return body.replace(/(?<=^|&)([\w-]+)=[^&]*/g, (pair, name: string) =>
      isSecretParameter(name) ? `${name}=${MASK}` : pair,
    );
  return maskJsonMembers(body, isSecretName, MASK);
}

/** Takes the user's credentials out of a text, since a server may quote them back. */
export function secretMask({ url, headers }: { url: string; headers: HeaderList }): (text: string) => string {
  const { searchParams, search } = new URL(url);
  const asWritten = search.split("&").map((pair) => pair.slice(pair.indexOf("=") + 1));
  const values = [...headers.map(([, value]) => value.replace(/^\w+ /, "")), ...searchParams.values(), ...asWritten];
  // A shorter value is no credential, and would match inside ordinary words.
  const secrets = values.filter((value) => value.length >= 6);
  return (text) =>
    secrets
      .reduce((rest, secret) => rest.replaceAll(secret, "…"), text)
      .replace(/\b(http|ws)s?:\/\/\S+/g, (link) => maskAddress(link, "…"));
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
