import type { Network, Tls } from "../../core/transport/network";
import { Cookies } from "./cookies";
import { createFetch } from "./fetch";

/** Everything that Node can reach, for the command line and, through the bridge, for the page. */
export function nodeNetwork(tls: Tls): Network {
  const send = createFetch(tls);
  const cookies = new Cookies();
  return {
    route: "node",
    fetch: (url, init) => (init.credentials === "omit" ? send(url, init) : cookies.fetch(send, url, init)),
    inspect: async (url) => (await import("./inspect")).inspectRoute(url, tls),
    async open(endpoint, listener, signal) {
      if (endpoint.kind === "ws") return (await import("./websocket")).openWebSocket(endpoint, tls, listener, signal);
      if (endpoint.kind === "stdio") return (await import("./stdio")).openStdio(endpoint, listener);
      if (endpoint.kind === "port") throw new Error("That server runs only in the page.");
      return (await import("./socket")).openSocket(endpoint, listener, signal);
    },
  };
}
