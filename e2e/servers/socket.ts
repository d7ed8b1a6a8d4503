import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { publishedServer } from "../support/cli";

/** server-everything behind a socket. */
export async function startSocketServer(address) {
  const [command, ...args] = publishedServer("everything");
  const server = createServer((socket) => {
    const child = spawn(command, args, { env: {}, stdio: ["pipe", "pipe", "ignore"] });
    socket.on("error", () => {}).on("close", () => child.kill("SIGKILL"));
    socket.pipe(child.stdin);
    child.stdout.pipe(socket);
  }).listen(address);
  await once(server, "listening");
  return {
    url: address.path ? `unix:${address.path}` : `tcp://127.0.0.1:${server.address().port}`,
    stop: () => server.close(),
  };
}
