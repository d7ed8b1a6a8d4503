import { ProxyAgent, request } from "undici";
import type { Tls } from "../../core/transport/network";
import { tlsOptions } from "./route";
import { MAX_HEADER_BYTES, type Answer, type Sending } from "./send";

/** The client has its own timeouts, and a quiet event stream is no fault. */
const OPTIONS = { headersTimeout: 0, bodyTimeout: 0, maxHeaderSize: MAX_HEADER_BYTES };

const agents = new WeakMap<Tls, Map<string, ProxyAgent>>();

export function sendByProxy(uri: string, tls: Tls, url: string, sending: Sending): Promise<Answer> {
  const known = agents.get(tls) ?? new Map<string, ProxyAgent>();
  const dispatcher =
    known.get(uri) ?? new ProxyAgent({ uri, requestTls: tlsOptions(tls), proxyTunnel: false, ...OPTIONS });
  agents.set(tls, known.set(uri, dispatcher));
  return request(url, { ...sending, dispatcher });
}
