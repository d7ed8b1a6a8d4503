import type { OAuthId } from "../../base/catalogue/oauth";
import type { ServerConfig } from "../settings/config";
import { resolveEndpoint } from "../settings/endpoint";
import { timedOut } from "../protocol/failures";
import { toFailure } from "../../base/finding";
import { mergeHeaders, type HeaderList } from "../../base/headers";
import type { Trace } from "../../trace/trace";
import { recordBody, tracedFetch, type HttpRequest } from "../../transport/http";
import type { Network } from "../../transport/network";
import { timeoutSignal } from "../../base/wait";
import { webUrl } from "../../base/web-url";
import { safeUrl } from "./exceptions";
import { blocked, oauthFailure, oauthFinding, remedyOf } from "./failures";
import type { LenientFields } from "./fields";
import type { AuthFinding } from "./model";
import { SIGN_IN_STEPS, type SignInStep } from "./step-names";
import type { OAuthSettings } from "../settings/oauth";

const MAX_REDIRECTS = 5;

type Context = {
  network: Network;
  trace: Trace;
  config: ServerConfig;
  signal: AbortSignal;
  extraHeaders?: () => Promise<HeaderList>;
  readFile?: (path: string) => string;
  note(finding: AuthFinding): void;
};

/** How far an operation has come: its step, that step's latest request, and the identity provider if it is there. */
type Progress = { step: SignInStep; seq?: number; provider?: string };

export type OAuthResponse = { response: Response; text: string };

/** A page is not told where a redirect leads. */
const isRedirect = ({ type, status }: Response) => type === "opaqueredirect" || (status >= 300 && status < 400);

function redirectTarget(response: Response, from: string): URL | undefined {
  const location = isRedirect(response) && response.headers.get("location");
  return location ? webUrl(location, from) : undefined;
}

/** Sends the requests of one OAuth operation through the session's network, and knows how far it has come. */
export class OAuthRequests {
  readonly settings: OAuthSettings;
  readonly route: Network["route"];
  readonly signal: AbortSignal;
  readonly readFile: Context["readFile"];

  constructor(
    private readonly context: Context,
    readonly progress: Progress = { step: "resource" },
    /** The identity provider that these requests go to, if they do. */
    readonly provider?: string,
  ) {
    this.settings = context.config.oauth;
    this.route = context.network.route;
    this.signal = context.signal;
    this.readFile = context.readFile;
  }

  get step(): SignInStep {
    return this.progress.step;
  }

  get seq(): number | undefined {
    return this.progress.seq;
  }

  get party(): string {
    return this.provider ? "identity provider" : "authorization server";
  }

  /** The part of the same operation that an identity provider answers, under the settings that apply there. */
  atProvider(issuer: string, oauth: OAuthSettings): OAuthRequests {
    return new OAuthRequests({ ...this.context, config: { ...this.context.config, oauth } }, this.progress, issuer);
  }

  begin(step: SignInStep): void {
    Object.assign(this.progress, { step, seq: undefined, provider: this.provider });
  }

  /** Reports something that the operation goes on from. */
  note(finding: AuthFinding, seq = this.seq): void {
    if (!this.signal.aborted) this.context.note({ ...finding, evidence: seq === undefined ? [] : [seq] });
  }

  /** Reports what was odd in an answer, once its fields have been read. */
  noteOddFields(id: OAuthId, what: string, standard: string, { summary }: LenientFields): void {
    const fix = `Loupe went on, but stricter clients stop here. Follow ${standard}, and leave out what has no value.`;
    if (summary) this.note(oauthFinding(id, `The ${what} is odd: ${summary}.`, fix));
  }

  /** A public document. */
  async get(url: string, hops = 0): Promise<OAuthResponse> {
    const answer = await this.getOnce(url);
    const next = redirectTarget(answer.response, url);
    const follows = next && hops < MAX_REDIRECTS && (next.protocol === "https:" || url.startsWith("http:"));
    return follows ? this.get(next.href, hops + 1) : answer;
  }

  /** It carries secrets, so it follows a redirect only within the origin. */
  async post(url: string, own: HeaderList, body: string, hops = 0): Promise<OAuthResponse> {
    const { origin } = safeUrl(this.settings, `${SIGN_IN_STEPS[this.step]} endpoint`, url);
    const headers = mergeHeaders(await this.userHeaders(url), [["Accept", "application/json"]], own);
    const answer = await this.send({ method: "POST", url, headers, body, redirect: "manual" });
    if (!isRedirect(answer.response)) return answer;
    const next = redirectTarget(answer.response, url);
    const message = `${url} answers with a redirect${next ? ` to ${next.href}` : ""}.`;
    const fix = "Name the final URL in the metadata.";
    if (next?.origin === origin && [301, 307, 308].includes(answer.response.status) && hops < MAX_REDIRECTS) {
      this.note(oauthFinding("oauth/endpoint-moved", `${message} Loupe followed it.`, fix));
      return this.post(next.href, own, body, hops + 1);
    }
    if (this.route === "direct" && !next)
      throw oauthFailure("oauth/redirected", message, `${fix} Or use the bridge, which can see it.`, {
        kind: "bridge",
      });
    const name = this.step === "registration" ? "clientId" : "tokenEndpoint";
    throw oauthFailure("oauth/redirected", `${message} Nothing was sent there.`, fix, { kind: "setting", name });
  }

  private async getOnce(url: string): Promise<OAuthResponse> {
    const request: HttpRequest = { method: "GET", url, headers: [], probe: true };
    const headers = await this.userHeaders(url);
    if (headers.length === 0) return this.send(request);
    // In a page, headers force a preflight and hide a redirect. A public document may do without them.
    try {
      const answer = await this.send({ ...request, headers, redirect: "manual" });
      if (answer.response.type !== "opaqueredirect") return answer;
    } catch (error) {
      if (remedyOf(toFailure(error))?.kind !== "bridge") throw error;
    }
    return this.send(request);
  }

  /** A gateway may want the user's headers on every path. They go to the server's own origin, and nowhere else. */
  private async userHeaders(url: string): Promise<HeaderList> {
    const server = resolveEndpoint(this.context.config);
    if (server.kind !== "http" || new URL(server.url).origin !== new URL(url).origin) return [];
    const headers = [...server.headers, ...((await this.context.extraHeaders?.()) ?? [])];
    return headers.filter(([name]) => name.toLowerCase() !== "authorization");
  }

  private async send(request: HttpRequest): Promise<OAuthResponse> {
    const { network, trace, config } = this.context;
    const timeout = timeoutSignal(config.timeoutMs);
    const common = { purpose: SIGN_IN_STEPS[this.step], signal: AbortSignal.any([this.signal, timeout]) };
    try {
      const answer = await tracedFetch(network, trace, { ...request, ...common });
      this.progress.seq = answer.seq;
      return { response: answer.response, text: await recordBody(trace, answer) };
    } catch (error) {
      const { id, evidence } = toFailure(error).finding;
      const [seq = 0] = evidence;
      if (timeout.aborted) throw timedOut(`the ${common.purpose} request`, config).at(seq);
      if (id !== "connect/fetch-failed" || common.signal.aborted) throw error;
      // A browser reports a missing CORS header and a server that is down alike. Only the first answers this.
      const probe = { method: "GET", url: request.url, headers: [], mode: "no-cors" as const, probe: true as const };
      const answer = await tracedFetch(network, trace, {
        ...probe,
        ...common,
        purpose: "checking that it answers",
      }).catch(() => undefined);
      if (!answer) throw error;
      trace.append({ type: "http-end", http: answer.seq });
      throw blocked(this.step, request.url, seq);
    }
  }
}
