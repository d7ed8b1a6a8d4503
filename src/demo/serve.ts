import "../core/base/no-eval";
import {
  deserializeMessage,
  INVALID_REQUEST,
  PARSE_ERROR,
  type ProtocolEra,
  type Transport,
} from "@modelcontextprotocol/server";
import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { Observatory } from "./observatory";
import { buildServer } from "./server";
import { loadSkills } from "./skills";

const WEATHER_INTERVAL_MS = 5000;

/**
 * Serves the demo on a port that carries one JSON-RPC message a string. The client's opening
 * message chooses the protocol era for good. Returns a function that stops the server.
 */
export function serveDemo(port: MessagePort): () => void {
  const observatory = new Observatory();
  const weather = setInterval(() => observatory.measureWeather(), WEATHER_INTERVAL_MS);
  const lifetime = new AbortController();
  const skills = loadSkills();
  async function build(era: ProtocolEra) {
    const server = buildServer(observatory, era, lifetime.signal);
    (await skills)?.attach(server);
    return server;
  }
  // Despite its name, this entry only decides the era once it is given a transport.
  const serving = serveStdio(({ era }) => build(era), {
    transport: portTransport(port),
  });
  return () => {
    clearInterval(weather);
    lifetime.abort();
    void serving.close();
  };
}

function portTransport(port: MessagePort): Transport {
  function receive({ data }: MessageEvent<string>) {
    try {
      transport.onmessage?.(deserializeMessage(data));
    } catch (cause) {
      const error =
        cause instanceof SyntaxError
          ? { code: PARSE_ERROR, message: `Parse error: ${cause.message}` }
          : { code: INVALID_REQUEST, message: "Invalid request: not a JSON-RPC 2.0 message" };
      port.postMessage(JSON.stringify({ jsonrpc: "2.0", id: null, error }));
    }
  }
  const transport: Transport = {
    async start() {
      port.addEventListener("message", receive);
      port.start();
    },
    send: async (message) => port.postMessage(JSON.stringify(message)),
    async close() {
      port.close();
      transport.onclose?.();
    },
  };
  return transport;
}
