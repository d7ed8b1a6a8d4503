import { messageOf } from "../base/finding";
import { LARGE_FRAME_LENGTH, MAX_FRAME_BYTES } from "../base/limits";
import type { FrameEvent, Sender, StreamFacts } from "../trace/events";
import { headerValue, mergeHeaders, type HeaderList } from "../base/headers";
import type { Trace } from "../trace/trace";
import { yieldToEventLoop } from "../base/wait";
import { frameTooLarge, streamBroken, unreachable } from "./failures";
import type { HttpEndpoint, Network } from "./network";
import {
  isRedirectStatus,
  keepsMethod,
  postRedirected,
  redirectedToPage,
  redirectLoop,
  unsafeRedirect,
} from "./redirects";

export type HttpRequest = {
  method: string;
  url: string;
  headers: HeaderList;
  /** A POST sends it; a GET resumes its answer. */
  frame?: FrameEvent;
  body?: string;
  purpose?: string;
  probe?: true;
  sentBy?: Sender;
  signal?: AbortSignal;
  redirect?: RequestRedirect;
  keepalive?: boolean;
  mode?: RequestMode;
  credentials?: RequestCredentials;
  socketPath?: string;
};

/** A response whose body has not been read yet. `seq` is its request in the trace. */
export type HttpAnswer = { response: Response; seq: number; signal?: AbortSignal };

/** Gives one request its OAuth headers, and says whether a refusal has been mended. */
export type RequestAuth = {
  headers(url: string): Promise<HeaderList>;
  shouldRetry(answer: HttpAnswer, serverUrl: string): Promise<boolean>;
};

const MAX_REDIRECTS = 5;

/** One HTTP request, with it and its response's head in the trace. */
export async function tracedFetch(network: Network, trace: Trace, request: HttpRequest): Promise<HttpAnswer> {
  const { url, frame, purpose, probe, sentBy, ...init } = request;
  const { method, headers, signal } = init;
  const sent = { method, url, headers, frame: frame?.seq, body: request.body };
  const { seq } = trace.append({ type: "http-request", ...sent, purpose, probe, sentBy });
  const body = method === "POST" && frame ? frame.text : request.body;
  // Going round the cache also repeats the preflight, which a probe wants and a call would pay a round trip for.
  const cache = method === "POST" && frame ? "default" : "no-store";
  try {
    const response = await network.fetch(url, { ...init, body, cache });
    const { status, statusText } = response;
    const finalUrl = response.redirected ? response.url : undefined;
    trace.append({
      type: "http-response",
      http: seq,
      status,
      statusText,
      headers: [...response.headers],
      url: finalUrl,
    });
    return { response, seq, signal };
  } catch (error) {
    trace.append({ type: "http-end", http: seq, error: signal?.aborted ? undefined : messageOf(error) });
    throw unreachable(url, error, seq);
  }
}

/** Hands over a response body as it arrives, and records how it ended. */
export async function readBody(
  trace: Trace,
  answer: HttpAnswer,
  onBytes: (bytes: Uint8Array) => void | Promise<void>,
  stream?: StreamFacts,
) {
  const reader = answer.response.body?.getReader();
  try {
    for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read())
      await onBytes(chunk.value);
    trace.append({ type: "http-end", http: answer.seq, ...(stream && { ...stream, closedByServer: true }) });
  } catch (error) {
    reader?.cancel().catch(() => {});
    trace.append({
      type: "http-end",
      http: answer.seq,
      error: answer.signal?.aborted ? undefined : messageOf(error),
      ...stream,
    });
    throw streamBroken(error, answer.seq);
  }
}

export async function readText(trace: Trace, answer: HttpAnswer): Promise<string> {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const parts: string[] = [];
  let size = 0;
  try {
    await readBody(trace, answer, (bytes) => {
      if ((size += bytes.length) > MAX_FRAME_BYTES) throw frameTooLarge();
      parts.push(decoder.decode(bytes, { stream: true }));
    });
  } catch (error) {
    if (size > 0 && size <= MAX_FRAME_BYTES)
      trace.append({ type: "http-body", http: answer.seq, text: parts.join("") });
    throw error;
  }
  const text = [...parts, decoder.decode()].join("");
  // Joining, parsing and showing a large body each get a task of their own.
  if (size > LARGE_FRAME_LENGTH) await yieldToEventLoop();
  return text;
}

/** Reads a body that holds no frame into the trace. */
export async function recordBody(trace: Trace, answer: HttpAnswer): Promise<string> {
  const text = await readText(trace, answer);
  if (text) trace.append({ type: "http-body", http: answer.seq, text });
  return text;
}

/** Requests to one server: adds the user's headers, and keeps them from following a redirect to another origin. */
export class HttpClient {
  private readonly moved = new Map<string, string>();

  constructor(
    private readonly network: Network,
    readonly trace: Trace,
    private readonly endpoint: HttpEndpoint,
    private readonly guardFor?: (request: HttpRequest) => RequestAuth,
    private readonly extraHeaders?: () => Promise<HeaderList>,
  ) {}

  /** The server's URL, after any redirect. */
  get url(): string {
    return this.moved.get(this.endpoint.url) ?? this.endpoint.url;
  }

  async request(request: HttpRequest): Promise<HttpAnswer> {
    const guard = this.guardFor?.(request);
    for (;;) {
      const answer = await this.follow(request, guard);
      const discard = () => recordBody(this.trace, answer).catch(() => "");
      // A request that was refused for its credentials did not run, so it is safe to send again.
      const retry = await guard?.shouldRetry(answer, this.url).catch(async (error: unknown) => {
        await discard();
        throw error;
      });
      if (!retry) return answer;
      await discard();
    }
  }

  private async follow(request: HttpRequest, guard: RequestAuth | undefined): Promise<HttpAnswer> {
    for (let hops = 0; ; hops++) {
      const url = this.moved.get(request.url) ?? request.url;
      const given = [...this.endpoint.headers, ...((await this.extraHeaders?.()) ?? [])];
      const own = headerValue(given, "authorization") ? given : [...given, ...((await guard?.headers(url)) ?? [])];
      const headers = mergeHeaders(request.headers, own);
      // A browser would follow with every header but Authorization, wherever the redirect leads.
      const redirect = this.network.route === "direct" && own.length === 0 ? "follow" : "manual";
      const { credentials, socketPath } = this.endpoint;
      const answer = await tracedFetch(this.network, this.trace, {
        ...request,
        url,
        headers,
        redirect,
        credentials,
        socketPath,
      });
      const { response, seq } = answer;
      const reached = response.redirected ? response.url : url;
      const isPage = reached !== request.url && response.ok && /html/i.test(response.headers.get("content-type") ?? "");
      const location = isRedirectStatus(response.status) ? response.headers.get("location") : null;
      if (!isPage && location === null && response.type !== "opaqueredirect") {
        if (response.redirected) this.moved.set(request.url, reached);
        return answer;
      }

      await recordBody(this.trace, answer);
      // A sign-in wall is not where the server has moved to.
      this.moved.delete(request.url);
      if (isPage) throw redirectedToPage(request.url, reached, seq);
      if (hops === MAX_REDIRECTS) throw redirectLoop(seq);
      const next = location === null ? await this.findRedirect(request, url) : URL.parse(location, url)?.href;
      if (location !== null && request.method === "POST" && !keepsMethod(response.status))
        throw postRedirected(response.status, url, next, seq);
      const mayLeave = own.length === 0 && socketPath === undefined;
      const isSafe = next?.startsWith("http") && (mayLeave || new URL(next).origin === new URL(url).origin);
      if (!next || !isSafe) throw unsafeRedirect(url, next, seq);
      this.moved.set(request.url, next);
    }
  }

  /** A page cannot read Location, so it follows the redirect with an empty request that has nothing to give away. */
  private async findRedirect({ method, signal }: HttpRequest, url: string): Promise<string | undefined> {
    const request = {
      method: method === "POST" ? "POST" : "GET",
      url,
      headers: [],
      signal,
      purpose: "finding the redirect",
    };
    const answer = await tracedFetch(this.network, this.trace, { ...request, probe: true }).catch(() => undefined);
    if (!answer) return undefined;
    await answer.response.body?.cancel();
    this.trace.append({ type: "http-end", http: answer.seq });
    return answer.response.redirected ? answer.response.url : undefined;
  }
}
