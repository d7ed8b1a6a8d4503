import type { Authorizer } from "../auth/authorizer";
import { Failure, toFailure } from "../finding";
import { isModern, LEGACY_REVISIONS } from "../revisions";
import type { HeaderList } from "../trace/events";
import type { Trace } from "../trace/trace";
import { openChannel } from "../transport/channel";
import { HttpClient, type HttpRequest } from "../transport/http";
import { openLegacySse } from "../transport/legacy-sse";
import type { Endpoint, Framing, Network } from "../transport/network";
import { StreamableHttp } from "../transport/streamable-http";
import type { TransportKind } from "../transport/transport";
import { onAbort, timeoutSignal } from "../wait";
import { hasScheme } from "./address";
import { agree, pinnedRevision } from "./agree";
import type { Client, ClientContext } from "./client";
import { resolveEndpoint } from "./endpoint";
import { timedOut } from "./failures";
import type { Introduction } from "./handshake";
import { Rpc, type RpcHandlers } from "./rpc";
import { sniffFraming } from "./sniff-framing";

export type Server = Introduction & {
  revision: string;
  transport: TransportKind;
  route: Network["route"];
  framing?: Framing;
  /** Where the server really is, if a redirect led elsewhere. */
  redirectedTo?: string;
};

type Connection = { client: Client; server: Server };

type Attempt = {
  network: Network;
  trace: Trace;
  context: ClientContext;
  handlers: RpcHandlers;
  auth?: Authorizer;
  extraHeaders?: () => Promise<HeaderList>;
  signal: AbortSignal;
  /** What worked last time, which saves the probing. */
  known?: Pick<Server, "revision" | "transport" | "framing">;
};

/** Finds out which transport and revision the server speaks, and connects. */
export async function connect(attempt: Attempt): Promise<Connection> {
  const { config } = attempt.context;
  const endpoint = resolveEndpoint(config);
  const first = endpoint.kind === "http" && config.transport === "sse" ? "sse" : endpoint.kind;

  attempt.auth?.use(endpoint.kind === "http" ? endpoint.url : "", attempt.network);

  if (attempt.known) {
    try {
      const { transport, framing } = attempt.known;
      return await connectOver(
        transport,
        isPipe(endpoint) ? { ...endpoint, framing: endpoint.framing ?? framing } : endpoint,
        attempt,
      );
    } catch (error) {
      // Only a server that answered can have become another kind of server.
      if (attempt.signal.aborted || toFailure(error).finding.source !== "server") throw error;
    }
  }
  const fresh = { ...attempt, known: undefined };
  try {
    return await connectOver(first, endpoint, fresh);
  } catch (error) {
    const failure = toFailure(error);
    if (first !== "http" || config.transport !== "auto" || isModern(pinnedRevision(attempt.context))) throw failure;
    for (const kind of otherTransports(failure, attempt)) {
      if (attempt.signal.aborted) break;
      try {
        return await connectOver(kind, endpoint, fresh);
      } catch (next) {
        // The first failure says most, unless this transport was the right one and failed further on.
        if (/^(handshake\/|http\/unauthorized|sse\/foreign)/.test(toFailure(next).finding.id)) throw next;
      }
    }
    throw failure;
  }
}

const isPipe = (endpoint: Endpoint) => endpoint.kind === "stdio" || endpoint.kind === "tcp" || endpoint.kind === "unix";

/** What else may be at a URL whose POST failed in this way. */
function otherTransports({ finding }: Failure, { trace, context }: Attempt): TransportKind[] {
  const exchange = trace.log.exchangeOf(finding.evidence[0]);
  if (exchange?.method !== "initialize") return [];
  const status = exchange.http.at(-1)?.response?.status;
  if (status === 426) return ["ws"];
  // A 404 without CORS headers, or a WebSocket server's 426, reaches a page as a bare failure.
  if (finding.id === "connect/fetch-failed") return hasScheme(context.config.address) ? ["sse"] : ["sse", "ws"];
  return status === 400 || status === 404 || status === 405 ? ["sse"] : [];
}

async function openTransport(
  kind: TransportKind,
  endpoint: Endpoint,
  rpc: Rpc,
  attempt: Attempt,
  isOpen: () => boolean,
) {
  const { network, trace, context, auth } = attempt;
  const timeout = timeoutSignal(context.config.timeoutMs);
  const signal = AbortSignal.any([attempt.signal, timeout]);
  try {
    if (endpoint.kind !== "http") return { transport: await openChannel(network, endpoint, rpc, signal) };
    if (kind === "ws") {
      return {
        transport: await openChannel(
          network,
          { ...endpoint, kind, url: endpoint.url.replace("http", "ws") },
          rpc,
          signal,
        ),
      };
    }
    const usesOAuth = auth && !endpoint.headers.some(([name]) => name.toLowerCase() === "authorization");
    const guardFor = usesOAuth
      ? (request: HttpRequest) => auth.guard(request, isOpen() ? () => rpc.pause() : undefined)
      : undefined;
    const http = new HttpClient(network, trace, endpoint, guardFor, attempt.extraHeaders);
    return { http, transport: kind === "sse" ? await openLegacySse(http, rpc, signal) : new StreamableHttp(http, rpc) };
  } catch (error) {
    throw timeout.aborted ? timedOut("opening the connection", context.config) : error;
  }
}

async function connectOver(kind: TransportKind, endpoint: Endpoint, attempt: Attempt): Promise<Connection> {
  const { trace, context, handlers, signal, known } = attempt;
  const mayReframe = isPipe(endpoint) && !endpoint.framing;
  const reframed = (framing: Framing) =>
    connectOver(kind, { ...endpoint, ...(isPipe(endpoint) && { framing }) }, attempt);
  let established = false;
  const rpc = new Rpc(trace, { ...handlers, lost: (failure) => established && handlers.lost(failure) });
  const { transport, http } = await openTransport(kind, endpoint, rpc, attempt, () => established);
  rpc.attach(transport);
  const release = onAbort(signal, () => void rpc.close());
  try {
    const handshake = agree(rpc, transport, context, known?.revision);
    const framing = mayReframe && (await sniffFraming(rpc, context, handshake));
    if (framing && !signal.aborted) {
      await rpc.close();
      return reframed(framing);
    }
    const { client, introduction } = await handshake;
    client.capabilities = introduction.capabilities;
    established = true;
    if (!client.modern) transport.listen?.();
    const redirectedTo = http && endpoint.kind === "http" && http.url !== endpoint.url ? http.url : undefined;
    const how = {
      transport: kind,
      route: attempt.network.route,
      framing: isPipe(endpoint) ? (endpoint.framing ?? "line") : undefined,
    };
    return { client, server: { ...introduction, ...how, revision: client.revision, redirectedTo } };
  } catch (error) {
    const hungUp = !rpc.isOpen && !signal.aborted;
    await rpc.close();
    if (hungUp && mayReframe && /content-length/i.test(toFailure(error).message)) return reframed("content-length");
    // Some legacy servers hang up on anything that comes before `initialize`.
    if (
      hungUp &&
      !http &&
      !known &&
      toFailure(error).finding.source === "server" &&
      context.config.protocol === "auto"
    ) {
      return connectOver(kind, endpoint, { ...attempt, known: { transport: kind, revision: LEGACY_REVISIONS[0] } });
    }
    throw error;
  } finally {
    release();
  }
}
