import { fromBase64 } from "../base/base64";
import type { Finding } from "../base/finding";
import { percentDecoded } from "../base/text";
import { findSecrets } from "./find";
import { MASK, replaceFound, type Secret } from "./found";
import { couldBeAnything, isPlaceholder } from "./looks";

export const AUTH_SCHEME = /^(Bearer|Basic|DPoP|Token) +/i;
/** Anything shorter is masked where it is named, but is too likely to stand elsewhere by chance. */
const MIN_ECHO_LENGTH = 6;
const MAX_ECHO_LENGTH = 8192;
const MAX_LEARNED = 2000;
/** The passwords of a database on a laptop, which are also its user, its scheme and half of its words. */
const STOCK_PASSWORD = /^(postgres|password|secret|example|default|mongodb|mariadb|oracle|elastic)$/;

/** How a value looks in JSON, in JSON within JSON, and in a URL or form. */
function spellingsOf(value: string): string[] {
  const quoted = (text: string) => JSON.stringify(text).slice(1, -1);
  const inForm = new URLSearchParams({ "": value }).toString().slice(1);
  const inUrl = inForm.replaceAll("+", "%20");
  const inTemplate = inUrl.replaceAll("%7E", "~").replaceAll("*", "%2A");
  const inComponent = inUrl.replace(/%(21|27|28|29|7E)/g, percentDecoded);
  return [
    value,
    quoted(value),
    quoted(quoted(value)),
    quoted(value).replaceAll("/", "\\/"),
    inForm,
    inUrl,
    inTemplate,
    inComponent,
  ];
}

const basicPassword = (value: string) => /^[^:]*:(.+)$/.exec(fromBase64(value) ?? "")?.[1] ?? value;

function fitsBetweenQuotes(value: string): boolean {
  try {
    JSON.parse(`"${value}"`);
    return true;
  } catch {
    return false;
  }
}

/** Whether a mask here would take the place of a number, a string's end or half an escape. */
function breaksJson(text: string, { start, value }: Secret): boolean {
  const before = text.slice(Math.max(0, start - 30), start);
  if (/^[\d\s.,:{}[\]-]+$/.test(value) && /(":|[,[])\s*[\d.-]*$/.test(before)) return true;
  if (!/^(\{\s*"|\[\s*[[{"]|")/.test(text.slice(0, 40)) || !/["}\]]\s*$/.test(text.slice(-4))) return false;
  return /(?<!\\)(\\\\)*\\(u[\da-f]{0,3})?$/i.test(before) || !fitsBetweenQuotes(value);
}

/** Values that are known to be secret, and so are found wherever they stand. */
export class KnownSecrets {
  private readonly labels = new Map<string, string>();

  /** For a value that the user has set as a credential. */
  add(credential: string, label: string): void {
    const value = credential.trim().replace(AUTH_SCHEME, "");
    if (value.length < MIN_ECHO_LENGTH || value.length > MAX_ECHO_LENGTH) return;
    if (value === MASK || STOCK_PASSWORD.test(value) || isPlaceholder(value)) return;
    for (const spelling of spellingsOf(value)) if (!this.labels.has(spelling)) this.labels.set(spelling, label);
  }

  /** For values that were found in a text. */
  learn(found: Pick<Secret, "value" | "label">[]): void {
    for (const { value, label } of found) {
      if (this.labels.size >= MAX_LEARNED) return;
      if (value.length > MAX_ECHO_LENGTH) continue;
      for (const secret of new Set([value, percentDecoded(value), basicPassword(value)]))
        if (!couldBeAnything(secret)) this.add(secret, label);
    }
  }

  copy(): KnownSecrets {
    const copy = new KnownSecrets();
    this.labels.forEach((label, value) => copy.labels.set(value, label));
    return copy;
  }

  echoesIn(text: string): Secret[] {
    const echoes: Secret[] = [];
    for (const [value, label] of this.labels) {
      for (let start = text.indexOf(value); start !== -1; start = text.indexOf(value, start + value.length)) {
        const echo = { start, end: start + value.length, value, label };
        if (!breaksJson(text, echo)) echoes.push(echo);
      }
    }
    return echoes;
  }
}

/** Any text with its secrets masked: those that it gives away, those that are `known`, and the echoes of both. */
export function maskText(text: string, known = new KnownSecrets(), mask = MASK): string {
  const found = findSecrets(text);
  const all = found.length > 0 ? known.copy() : known;
  all.learn(found);
  return replaceFound(text, found.concat(all.echoesIn(text)), () => mask);
}

/** A finding for a report. Its message may quote the server. */
export const maskFinding = <One extends Finding>(finding: One, known?: KnownSecrets): One => ({
  ...finding,
  message: maskText(finding.message, known),
});
