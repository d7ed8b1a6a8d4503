import { toFailure } from "../finding";
import type { Trace } from "../trace/trace";
import { recordBody, tracedFetch, type HttpRequest } from "../transport/http";
import type { Network } from "../transport/network";
import { timeoutSignal } from "../wait";
import { webUrl } from "../web-url";
import { timedOut } from "../client/failures";
import type { ServerConfig } from "../client/config";
import { blocked, oauthFault } from "./failures";
import { STEPS, type Step } from "./model";

const MAX_REDIRECTS = 5;

/** Sends the requests of one OAuth operation through the session's network, and knows how far it has come. */
export class Requests {
  step: Step = "resource";
  /** The step's latest request in the trace. */
  seq?: number;

  constructor(
    readonly network: Network,
    readonly trace: Trace,
    readonly config: ServerConfig,
    readonly signal: AbortSignal,
  ) {}

  begin(step: Step): void {
    this.step = step;
    this.seq = undefined;
  }

  /** A public document. It is asked for without headers, which would force a preflight. */
  async get(url: string, hops = 0): Promise<{ status: number; text: string }> {
    const { response, text } = await this.send({ method: "GET", url, headers: [], probe: true });
    const location = response.status >= 300 && response.status < 400 && response.headers.get("location");
    const next = location ? webUrl(location, url) : undefined;
    const follows = next && hops < MAX_REDIRECTS && (next.protocol === "https:" || url.startsWith("http:"));
    return follows ? this.get(next.href, hops + 1) : { status: response.status, text };
  }

  /** The `fetch` for the SDK's POSTs. They carry secrets, so they follow no redirect. */
  readonly post = async (url: string | URL, init?: RequestInit): Promise<Response> => {
    const body = init?.body instanceof URLSearchParams || typeof init?.body === "string" ? init.body.toString() : "";
    const request = { method: "POST", url: url.toString(), headers: [...new Headers(init?.headers)], body };
    const { response, text } = await this.send({ ...request, redirect: "manual" });
    const { status, headers } = response;
    if (status < 200 || (status >= 300 && status < 400))
      throw oauthFault("redirected", `${request.url} answers with a redirect.`, "Name the final URL in the metadata.");
    return new Response(text || null, { status, headers });
  };

  private async send(request: HttpRequest) {
    const { network, trace, config } = this;
    const timeout = timeoutSignal(config.timeoutMs);
    const common = { purpose: STEPS[this.step], signal: AbortSignal.any([this.signal, timeout]) };
    try {
      const answer = await tracedFetch(network, trace, { ...request, ...common });
      this.seq = answer.seq;
      return { response: answer.response, text: await recordBody(trace, answer) };
    } catch (error) {
      const {
        id,
        evidence: [seq = 0],
      } = toFailure(error).finding;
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
