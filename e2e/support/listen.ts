import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";

/** Serves a request listener on loopback. Give the port of a stopped server to restart it. */
export async function listen(listener, port = 0, tls) {
  const server = (tls ? createTlsServer(tls, listener) : createServer(listener)).listen(port, "127.0.0.1");
  await once(server, "listening");
  return {
    server,
    port: server.address().port,
    url: `${tls ? "https" : "http"}://127.0.0.1:${server.address().port}`,
    async stop() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}
