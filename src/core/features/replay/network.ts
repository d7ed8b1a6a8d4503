import { paced } from "../../base/work";
import type { Trace } from "../../trace/trace";
import type { Network } from "../../transport/network";
import { Replay } from "./replay";
import { findRequests } from "./requests";

/** Reaches a trace as if it were a server on a port. Each connection starts from its beginning. */
export function replayNetwork(trace: Trace): Network {
  return {
    route: "direct",
    fetch: () => Promise.reject(new Error("A replay makes no HTTP requests.")),
    async open(_endpoint, listener) {
      const replay = new Replay(await paced(findRequests(trace)));
      let isOpen = true;
      const deliver = (text: string) => queueMicrotask(() => isOpen && listener.frame(text));
      return {
        send: (text) => void replay.receive(text, deliver),
        close: () => void (isOpen = false),
      };
    },
  };
}
