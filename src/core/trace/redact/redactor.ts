import type { ServerConfig } from "../../client/config";
import { isSecretName, MASK } from "../../secrets";
import type { HeaderList, TraceEvent } from "../events";
import { findInAddress, findSecrets, type Found } from "./find";

type Edit = (text: string, find: (text: string) => Found[]) => string;

const STANDARD_HEADER =
  /^(:.*|accept.*|access-control-.*|cache-control|connection|content-.*|dnt|host|if-.*|last-event-id|mcp-(method|name|protocol-version|session-id)|origin|pragma|priority|referer|sec-.*|te|trace(parent|state)|transfer-encoding|upgrade.*|user-agent)$/i;
const URL_HEADER = /^(location|referer|:path)$/i;
const SCHEME = /^(Bearer|Basic|DPoP|Token) +/i;
/** Anything shorter is masked where it is named, but is too likely to stand elsewhere by chance. */
const MIN_ECHO_LENGTH = 6;
const MAX_ECHO_LENGTH = 8192;
const MAX_KNOWN = 2000;

/** Words, numbers and paths stand all over a trace with other meanings. */
const couldBeAnything = (value: string) => /^([a-z_-]{0,11}|[\d.]+|([/~.]|[A-Z]:\\|https?:\/\/).*)$/s.test(value);

const inUrl = (url: string) => findInAddress(url, "secret in a URL");

function inHeader(name: string, value: string, isRequest: boolean): Found[] {
  if (URL_HEADER.test(name)) return inUrl(value);
  // Any header that a user adds may be a credential.
  const isSecret = !STANDARD_HEADER.test(name) && (isSecretName(name) || (isRequest && !/^mcp-param-/i.test(name)));
  const start = SCHEME.exec(value)?.[0].length ?? 0;
  return isSecret && value ? [{ start, end: value.length, value: value.slice(start), label: `header ${name}` }] : [];
}

/** Gives each text of an event to `edit`, with the way to find secrets in that kind of text. */
function editTexts(event: TraceEvent, edit: Edit): TraceEvent {
  const free = (text: string) => edit(text, findSecrets);
  const headers = (list: HeaderList): HeaderList =>
    list.map(([name, value]) => [name, edit(value, (text) => inHeader(name, text, event.type === "http-request"))]);
  const inBody = (body: string) =>
    /^[\w-]+=\S*$/.test(body)
      ? findInAddress(`?${body}`, "secret in a form").map((found) => ({
          ...found,
          start: found.start - 1,
          end: found.end - 1,
        }))
      : findSecrets(body);
  switch (event.type) {
    case "http-request":
      return {
        ...event,
        url: edit(event.url, inUrl),
        headers: headers(event.headers),
        body: event.body && edit(event.body, inBody),
      };
    case "http-response":
      return { ...event, url: event.url && edit(event.url, inUrl), headers: headers(event.headers) };
    case "http-end":
      return { ...event, error: event.error && free(event.error) };
    case "state":
      return { ...event, detail: free(event.detail) };
    case "finding":
      return {
        ...event,
        finding: { ...event.finding, message: free(event.finding.message), fix: free(event.finding.fix) },
      };
    default:
      return { ...event, text: free(event.text) };
  }
}

/** How a value looks in JSON, in JSON within JSON, and in a URL or form. */
function spellingsOf(value: string): string[] {
  const quoted = (text: string) => JSON.stringify(text).slice(1, -1);
  const inForm = new URLSearchParams({ "": value }).toString().slice(1);
  return [
    value,
    quoted(value),
    quoted(quoted(value)),
    quoted(value).replaceAll("/", "\\/"),
    inForm,
    inForm.replaceAll("+", "%20"),
  ];
}

function decoded(value: string): string[] {
  const attempts = [() => decodeURIComponent(value), () => /^[^:]*:(.+)$/.exec(atob(value))?.[1] ?? value];
  return attempts.flatMap((attempt) => {
    try {
      return [attempt()];
    } catch {
      return [];
    }
  });
}

/** Replaces secrets in events, and leaves every other byte as it is. What it finds once, it then knows anywhere. */
export class Redactor {
  /** How often each kind of secret was replaced, and the text around the first. */
  readonly removed = new Map<string, { count: number; sample: string }>();
  private readonly known = new Map<string, string>();

  /** Takes note of the secrets in a server's settings, which the trace may hold only as an echo. */
  knowConfig({ address, auth, headers, env, oauth, meta }: ServerConfig): void {
    if ("secret" in auth) this.know(auth.secret.trim().replace(SCHEME, ""), "credential");
    this.know(oauth.clientSecret, "client secret");
    for (const [name, value] of [...headers, ...env]) {
      if (isSecretName(name) || !couldBeAnything(value))
        this.know(value.trim().replace(SCHEME, ""), `value of ${name}`);
      for (const found of inUrl(value)) this.know(found.value, found.label);
    }
    for (const { value, label } of [...findInAddress(address, "secret in the address"), ...findSecrets(meta)])
      this.know(value.replace(SCHEME, ""), label);
  }

  learn(event: TraceEvent): void {
    editTexts(event, (text, find) => {
      this.learnFrom(find(text));
      return text;
    });
  }

  redact(event: TraceEvent): TraceEvent {
    return editTexts(event, (text, find) => {
      const found = find(text);
      this.learnFrom(found);
      return this.mask(text, [...found, ...this.echoesIn(text)]);
    });
  }

  /** For JSON that is kept outside a trace. */
  redactText(text: string): string {
    return this.mask(text, [...findSecrets(text), ...this.echoesIn(text)]);
  }

  private learnFrom(found: Found[]) {
    for (const { value, label } of found) {
      const cookies = /^header (set-)?cookie$/i.test(label)
        ? value.split(";").map((pair) => pair.replace(/^[^=]*=?/, ""))
        : [];
      for (const secret of [value, ...decoded(value), ...cookies.slice(0, /set-/i.test(label) ? 1 : undefined)]) {
        if (!couldBeAnything(secret) && this.known.size < MAX_KNOWN) this.know(secret.replace(SCHEME, ""), label);
      }
    }
  }

  private know(value: string, label: string) {
    if (value.length < MIN_ECHO_LENGTH || value.length > MAX_ECHO_LENGTH || value === MASK) return;
    for (const spelling of spellingsOf(value)) if (!this.known.has(spelling)) this.known.set(spelling, label);
  }

  private echoesIn(text: string): Found[] {
    const echoes: Found[] = [];
    for (const [value, label] of this.known) {
      for (let start = text.indexOf(value); start !== -1; start = text.indexOf(value, start + value.length)) {
        // A secret of digits may also stand as a JSON number, which a word in its place would break.
        const isNumber = /^\d+$/.test(value) && /(":|[,[])\s*[\d.-]*$/.test(text.slice(Math.max(0, start - 30), start));
        if (!isNumber) echoes.push({ start, end: start + value.length, value, label });
      }
    }
    return echoes;
  }

  private mask(text: string, found: Found[]): string {
    let [masked, done] = ["", 0];
    for (const { start, end, label } of found.sort((a, b) => a.start - b.start || b.end - a.end)) {
      if (start >= done) {
        const kept = text.slice(done, start);
        masked += kept + MASK;
        const total = this.removed.get(label) ?? { count: 0, sample: kept.slice(-40) + MASK };
        if (text.slice(start, end) !== MASK) this.removed.set(label, { ...total, count: total.count + 1 });
      }
      done = Math.max(done, end);
    }
    return masked + text.slice(done);
  }
}
