import type { Network, Tls } from "../../core/transport/network";
import { createFetch } from "./fetch";
import { inspectRoute } from "./inspect";
import { openSocket } from "./socket";
import { openStdio } from "./stdio";
import { openWebSocket } from "./websocket";

/** Everything that Node can reach, for the command line and, through the bridge, for the page. */
export function nodeNetwork(tls: Tls): Network {
  return {
    route: "node",
    fetch: createFetch(tls),
    inspect: (url) => inspectRoute(url, tls),
    async open(endpoint, listener, signal) {
      if (endpoint.kind === "ws") return openWebSocket(endpoint, tls, listener, signal);
      if (endpoint.kind === "stdio") return openStdio(endpoint, listener);
      if (endpoint.kind === "port") throw new Error("That server runs only in the page.");
      return openSocket(endpoint, listener, signal);
    },
  };
}
