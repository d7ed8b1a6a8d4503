import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "../support/fixtures";
import { listen } from "../support/listen";

export const socketIn = (folder) => join(folder, "server.sock");

/** Not every server can report a port that it chose, so each listens on a Unix socket, and we pipe a port to that. */
export async function startProgram(folder, command, args) {
  const env = { PATH: process.env.PATH, HOME: folder };
  const child = spawn(command, args, { cwd: folder, env, stdio: "inherit" });
  const closed = once(child, "close");
  await expect.poll(() => existsSync(socketIn(folder))).toBe(true);

  const front = await listen(() => {});
  front.server.removeAllListeners("connection").on("connection", (client) => {
    const inner = connect(socketIn(folder)).on("error", () => client.destroy());
    client
      .on("error", () => inner.destroy())
      .pipe(inner)
      .pipe(client);
  });
  return {
    url: front.url,
    async stop() {
      child.kill("SIGKILL");
      front.server.close();
      await closed;
    },
  };
}

/** Serves a Starlette `app` that passes what `code` leaves on to `upstream`. Debian's packages are for Debian's Python. */
export function startStarlette(folder, upstream, code) {
  const source = `
import http.client
from starlette.applications import Starlette
from starlette.responses import StreamingResponse
from starlette.routing import Route
from starlette.staticfiles import StaticFiles

async def relay(request):
    connection = http.client.HTTPConnection("${new URL(upstream).host}")
    connection.request(request.method, request.url.path, await request.body(), dict(request.headers))
    answer = connection.getresponse()
    headers = {name: value for name, value in answer.getheaders() if name.lower() not in ("transfer-encoding", "date")}
    return StreamingResponse(iter(answer.read1, b""), answer.status, headers)

app = Starlette(routes=[Route("/mcp", relay, methods=["GET", "POST", "DELETE"])])
${code}
`;
  writeFileSync(join(folder, "main.py"), source);
  const args = ["-m", "uvicorn", "main:app", "--uds", socketIn(folder), "--log-level", "warning"];
  return startProgram(folder, "/usr/bin/python3", args);
}

/** Serves a Go `handler`, at first a `mux` that passes /mcp on to `upstream`. */
export function startGo(folder, upstream, code) {
  const isImport = (line) => line.startsWith("import ");
  const source = `package main
import ("net"; "net/http"; "net/http/httputil"; "net/url")
${code.split("\n").filter(isImport).join("\n")}
func main() {
  upstream, _ := url.Parse("${upstream}")
  mux := http.NewServeMux()
  mux.Handle("/mcp", httputil.NewSingleHostReverseProxy(upstream))
  var handler http.Handler = mux
  ${code
    .split("\n")
    .filter((line) => !isImport(line))
    .join("\n")}
  listener, _ := net.Listen("unix", "${socketIn(folder)}")
  http.Serve(listener, handler)
}`;
  writeFileSync(join(folder, "main.go"), source);
  // Debian's Go libraries are in a GOPATH, so nothing is downloaded.
  const env = {
    PATH: process.env.PATH,
    GO111MODULE: "off",
    GOPATH: "/usr/share/gocode",
    GOCACHE: join(tmpdir(), "loupe-go-cache"),
  };
  execFileSync("go", ["build", "-o", "server", "main.go"], { cwd: folder, env });
  return startProgram(folder, "./server", []);
}
