import http, { type ClientRequest } from "node:http";
import https from "node:https";
import type { Readable } from "node:stream";
import { onAbort } from "../../core/base/wait";
import type { Tls } from "../../core/transport/network";
import { lookup, tlsOptions } from "./route";

export type Sending = { method: string; headers: Record<string, string>; body?: string; signal?: AbortSignal };
export type Answer = {
  statusCode: number;
  statusText: string;
  headers: NodeJS.Dict<string | string[]>;
  body: Readable;
};

/** What browsers take. Node's 16 kB is too little for some sign-in cookies and security policies. */
export const MAX_HEADER_BYTES = 256 * 1024;
const CONNECT_MS = 10_000;
/** The timeout ends only idle connections, a second before most servers would. */
const POOL = { keepAlive: true, timeout: 4000 };

const failure = (message: string, code: string) => Object.assign(new Error(message), { code });

function limitConnecting(request: ClientRequest, isSecure: boolean) {
  const timer = setTimeout(() => request.destroy(failure(`${CONNECT_MS / 1000} s passed`, "ETIMEDOUT")), CONNECT_MS);
  const stop = () => clearTimeout(timer);
  request.once("close", stop).once("socket", (socket) => {
    if (request.reusedSocket) stop();
    else socket.once(isSecure ? "secureConnect" : "connect", stop);
  });
}

/** Sends with Node's own client, which is ready in a fraction of the time that a library takes to load. */
export function directSender(tls: Tls) {
  const agents = { plain: new http.Agent(POOL), secure: new https.Agent({ ...POOL, ...tlsOptions(tls) }) };
  return (url: string, { body, signal, ...sending }: Sending, socketPath?: string) =>
    new Promise<Answer>((resolve, reject) => {
      signal?.throwIfAborted();
      const isSecure = new URL(url).protocol === "https:";
      const agent = isSecure ? agents.secure : agents.plain;
      const options = { ...sending, agent, socketPath, lookup, auth: null, maxHeaderSize: MAX_HEADER_BYTES };
      const request = (isSecure ? https : http).request(url, options, (response) => {
        const { statusCode = 0, statusMessage: statusText = "", headersDistinct: headers } = response;
        // Node says only "aborted", which reads as if we had done it.
        response.on("error", (error) => error.message === "aborted" && (error.message = "the other side closed"));
        open = response;
        resolve({ statusCode, statusText, headers, body: response });
      });
      // Not Node's `signal` option, which throws out of nowhere if the whole response has come but is unread.
      let open: { destroy(error: Error): unknown } = request;
      request.on(
        "close",
        onAbort(signal, () => open.destroy(failure("it was cancelled", "ABORT_ERR"))),
      );
      limitConnecting(request, isSecure);
      request.on("error", reject).on("close", () => reject(failure("the other side closed", "ECONNRESET")));
      // Node leaves it out for some methods.
      if (body) request.setHeader("content-length", Buffer.byteLength(body));
      request.end(body);
    });
}
