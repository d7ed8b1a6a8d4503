import type { Json } from "../json/value";
import { printJson } from "../json/print";
import type { Network } from "./network";

type OpenPort = { port: MessagePort | Worker; stop(): void };

/** Reaches a server in this page or a worker. Messages go out as strings; strings and objects are taken in. */
export function portNetwork(connect: () => Promise<OpenPort>): Network {
  return {
    route: "direct",
    fetch: (url, init) => fetch(url, init),
    async open(_endpoint, listener) {
      const opened = await connect();
      // A worker is a port that needs no starting.
      const port = opened.port as MessagePort;
      const onMessage = ({ data }: MessageEvent<Json>) =>
        listener.frame(typeof data === "string" ? data : printJson(data));
      port.addEventListener("message", onMessage);
      if ("start" in port) port.start();
      return {
        send: (text) => port.postMessage(text),
        close() {
          port.removeEventListener("message", onMessage);
          opened.stop();
        },
      };
    },
  };
}
