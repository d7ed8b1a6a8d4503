import type { Readable } from "node:stream";
import { CLIENT_INFO } from "../../core/client/protocol/identity";
import type { HeaderList } from "../../core/base/headers";
import type { Fetch, Tls } from "../../core/transport/network";
import { exactResponse } from "../../core/transport/response";
import { connectionFailure } from "./causes";
import { ACCEPT_ENCODING, decompress } from "./decompress";
import { describeRoute, proxyFor } from "./route";
import { directSender } from "./send";

/** What any `fetch` adds by itself. */
const USUAL_HEADERS = {
  accept: "*/*",
  "accept-encoding": ACCEPT_ENCODING,
  "user-agent": `${CLIENT_INFO.name}/${CLIENT_INFO.version}`,
};

/** Node's own `Readable.toWeb` throws out of nowhere when a stream that has buffered data is cancelled. */
function toWeb(body: Readable, encoding: string): ReadableStream<Uint8Array<ArrayBuffer>> {
  const decoded = decompress(
    body.on("error", () => {}),
    encoding,
  );
  const chunks: AsyncIterator<Uint8Array<ArrayBuffer>> = decoded.on("error", () => {})[Symbol.asyncIterator]();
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
  const sendDirectly = directSender(tls);
  return async (url, { method = "GET", headers: given, body, signal, socketPath }) => {
    const headers = { ...USUAL_HEADERS, ...Object.fromEntries(new Headers(given)) };
    try {
      const sending = { method, headers, body: body as string | undefined, signal: signal ?? undefined };
      const proxy = socketPath === undefined ? proxyFor(url) : undefined;
      const answer = await (proxy
        ? (await import("./send-by-proxy")).sendByProxy(proxy, tls, url, sending)
        : sendDirectly(url, sending, socketPath));
      const received: HeaderList = Object.entries(answer.headers).flatMap(([name, values = []]) =>
        [values].flat().map((value): HeaderList[number] => [name, value]),
      );
      const stream = toWeb(answer.body, String(answer.headers["content-encoding"] ?? ""));
      return exactResponse(stream, { status: answer.statusCode, statusText: answer.statusText, headers: received });
    } catch (error) {
      throw connectionFailure(error, socketPath ?? describeRoute(url));
    }
  };
}
