import { createServer } from "node:http";
import { oauthFault, signInCancelled } from "../../core/auth/failures";
import type { SignInFront } from "../../core/auth/model";
import { formatDuration } from "../../core/format";
import { onAbort } from "../../core/wait";
import { listenOnLoopback } from "../network/listen";
import { Unreachable } from "./exit";

type Options = {
  /** 0 takes a free one. */
  port: number;
  timeoutMs: number;
  /** Puts the sign-in page before the user. */
  show: (url: URL) => void;
};

const PATH = "/callback";
const HEADERS = { "content-type": "text/plain; charset=utf-8", "cache-control": "no-store", connection: "close" };

/** A front whose redirect comes back to a loopback port (RFC 8252). The port does not keep the process alive. */
export async function listenForCallback({ port, timeoutMs, show }: Options): Promise<SignInFront> {
  let awaited: { state: string | null; arrive: (query: URLSearchParams) => void; strayed?: true } | undefined;
  const server = createServer((request, response) => {
    const url = URL.parse(request.url ?? "", "http://127.0.0.1");
    if (url?.pathname !== PATH || !awaited) return void response.writeHead(404, HEADERS).end("Not found.\n");
    const { state, arrive } = awaited;
    if (url.searchParams.get("state") === state) {
      response.once("close", () => arrive(url.searchParams));
      return void response.writeHead(200, HEADERS).end("Loupe has the answer. Go back to the terminal.\n");
    }
    // Any page can send a request here, so one without the state does not end the wait.
    awaited.strayed = true;
    response.writeHead(400, HEADERS).end("This does not carry the state of the sign-in that Loupe waits for.\n");
  }).unref();
  const host = await listenOnLoopback(server, port, (cause) => {
    const message = `Loupe cannot listen for the sign-in: ${cause}`;
    const { finding } = oauthFault("callback-port", message, "Free the port, or give another with --callback-port.");
    return new Unreachable({ ...finding, source: "network" });
  });
  const redirectUri = `http://${host}${PATH}`;

  function timedOut() {
    const message = `No sign-in came back to ${redirectUri} within ${formatDuration(timeoutMs)}.`;
    return awaited?.strayed
      ? oauthFault("timeout", `${message} A redirect with another state was ignored.`, 'Return "state" unchanged.')
      : oauthFault("timeout", message, "Open the URL in a browser on this machine, or raise --sign-in-timeout.");
  }

  async function authorize(url: URL, signal: AbortSignal) {
    let timer: NodeJS.Timeout | undefined;
    let release = () => {};
    try {
      return await new Promise<URLSearchParams>((arrive, reject) => {
        awaited = { state: url.searchParams.get("state"), arrive };
        timer = setTimeout(() => reject(timedOut()), timeoutMs);
        release = onAbort(signal, () => reject(signInCancelled()));
        if (!signal.aborted) show(url);
      });
    } finally {
      clearTimeout(timer);
      release();
      awaited = undefined;
    }
  }
  return { redirectUri, authorize };
}
