import type { Readable } from "node:stream";
import { Agent, ProxyAgent, request, type Dispatcher } from "undici";
import { CLIENT_INFO } from "../../core/client/identity";
import type { HeaderList } from "../../core/trace/events";
import type { Fetch, Tls } from "../../core/transport/network";
import { exactResponse } from "../../core/transport/response";
import { connectionFailure } from "./causes";
import { describeRoute, proxyFor, tlsOptions } from "./route";

/** The client has its own timeouts, and a quiet event stream is no fault. */
const PATIENT = { headersTimeout: 0, bodyTimeout: 0 };

/** Node's own `Readable.toWeb` throws out of nowhere when a stream that has buffered data is cancelled. */
function toWeb(body: Readable): ReadableStream<Uint8Array<ArrayBuffer>> {
  const chunks: AsyncIterator<Uint8Array<ArrayBuffer>> = body.on("error", () => {})[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const chunk = await chunks.next();
      if (chunk.done) controller.close();
      else controller.enqueue(chunk.value);
    },
    cancel: () => void body.destroy(),
  });
}

/** Unlike the standard `fetch`, this sends any header, shows every header, and never follows a redirect. */
export function createFetch(tls: Tls): Fetch {
  const dispatchers = new Map<string | undefined, Dispatcher>();
  function dispatcherFor(url: string): Dispatcher {
    const uri = proxyFor(url);
    const dispatcher =
      dispatchers.get(uri) ??
      (uri
        ? new ProxyAgent({ uri, requestTls: tlsOptions(tls), proxyTunnel: false, ...PATIENT })
        : new Agent({ connect: tlsOptions(tls), ...PATIENT }));
    dispatchers.set(uri, dispatcher);
    return dispatcher;
  }

  return async (url, { method = "GET", headers: given, body, signal }) => {
    const headers = new Headers(given);
    if (!headers.has("user-agent")) headers.set("user-agent", `${CLIENT_INFO.name}/${CLIENT_INFO.version}`);
    try {
      const options = { method, headers: Object.fromEntries(headers), body: body as string | undefined, signal };
      const answer = await request(url, { ...options, dispatcher: dispatcherFor(url) });
      const received: HeaderList = Object.entries(answer.headers).flatMap(([name, values = []]) =>
        [values].flat().map((value): HeaderList[number] => [name, value]),
      );
      const stream = toWeb(answer.body);
      const encoding = answer.headers["content-encoding"];
      const decoded =
        encoding === "gzip" || encoding === "deflate" ? stream.pipeThrough(new DecompressionStream(encoding)) : stream;
      return exactResponse(decoded, { status: answer.statusCode, statusText: answer.statusText, headers: received });
    } catch (error) {
      throw connectionFailure(error, describeRoute(url));
    }
  };
}
