import { createServer, STATUS_CODES, type IncomingMessage, type ServerResponse } from "node:http";
import { WebSocketServer } from "ws";
import { NODE } from "../../core/base/catalogue/node";
import { FOLLOW_PATH, HELLO_PATH, PIPE_PATH, SUBPROTOCOL, type Launch } from "../../core/features/bridge/protocol";
import { MAX_FRAME_BYTES } from "../../core/base/limits";
import { listenOnLoopback } from "../network/listen";
import { serveGrowingFile } from "./follow";
import { BridgeGuard, type HttpRefusal } from "./guard";
import { isSandboxHost, servePage } from "./pages";
import { Relay, type BeginTrace } from "./relay";

type Options = {
  port?: number;
  pageDir: string;
  allowOrigins: string[];
  launch: Launch;
  follow?: string;
  beginTrace?: BeginTrace;
  /** Names the files of `--record`, which must not restart a server. */
  isRecording?: (path: string) => boolean;
};

type Bridge = {
  /** Opens the page that the bridge serves, paired with it. */
  link: string;
  /** Opens a copy of the page that is hosted elsewhere, paired with this bridge. */
  pairingLink(pageUrl: string): string;
  close(): Promise<void>;
};

const NOT_FOUND: HttpRefusal = { status: 404, reason: "Not found" };

const pathOf = ({ url = "/" }: IncomingMessage) => url.replace(/\?.*/s, "");

function refuse(res: ServerResponse, { status, reason }: HttpRefusal) {
  res.writeHead(status, { "content-type": "text/plain", "x-content-type-options": "nosniff" }).end(reason);
}

/** Serves the page, and lends it Node's network. */
export async function startBridge({
  port = 0,
  pageDir,
  allowOrigins,
  launch,
  follow,
  beginTrace,
  isRecording,
}: Options): Promise<Bridge> {
  const guard = new BridgeGuard(allowOrigins.map((origin) => new URL(origin).origin));
  const relays = new Set<Relay>();

  const server = createServer((req, res) => {
    const stranger = guard.checkHost(req) ?? guard.checkOrigin(req);
    if (stranger) return refuse(res, stranger);
    if (isSandboxHost(req) || !pathOf(req).startsWith("/bridge/"))
      return void servePage(pageDir, pathOf(req), req, res);

    res.setHeader("cache-control", "no-store");
    if (req.headers.origin) res.setHeader("access-control-allow-origin", req.headers.origin);
    if (req.method === "OPTIONS") {
      return void res
        .writeHead(204, {
          "access-control-allow-headers": "authorization",
          "access-control-allow-private-network": "true",
        })
        .end();
    }
    const refusal = guard.checkToken(req);
    if (refusal) refuse(res, refusal);
    else if (follow && pathOf(req) === `/${FOLLOW_PATH}`) serveGrowingFile(follow, res);
    else if (pathOf(req) !== `/${HELLO_PATH}`) refuse(res, NOT_FOUND);
    else res.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify(launch));
  });

  // A frame grows when it is quoted in a message.
  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: 3 * MAX_FRAME_BYTES,
    handleProtocols: () => SUBPROTOCOL,
  });
  server.on("upgrade", (req, socket, head) => {
    socket.on("error", () => socket.destroy());
    const refusal =
      guard.checkHost(req) ??
      guard.checkOrigin(req) ??
      guard.checkToken(req) ??
      (pathOf(req) === `/${PIPE_PATH}` && !isSandboxHost(req) ? undefined : NOT_FOUND);
    if (refusal)
      return void socket.end(`HTTP/1.1 ${refusal.status} ${STATUS_CODES[refusal.status]}\r\nConnection: close\r\n\r\n`);
    sockets.handleUpgrade(req, socket, head, (page) => {
      const relay = new Relay(page, beginTrace, isRecording);
      relays.add(relay);
      page.on("close", () => void relay.close().then(() => relays.delete(relay)));
    });
  });

  const host = await listenOnLoopback(server, port, (cause) =>
    NODE.failure("bridge/port", `The bridge cannot listen on port ${port}: ${cause}`, "Choose another with --port."),
  );
  const url = `http://${host}/`;
  return {
    link: `${url}#token=${guard.token}`,
    pairingLink: (pageUrl) =>
      `${pageUrl.replace(/#.*/s, "")}#${new URLSearchParams({ bridge: url, token: guard.token })}`,
    async close() {
      server.close();
      server.closeAllConnections();
      await Promise.all([...relays].map((relay) => relay.close()));
    },
  };
}
