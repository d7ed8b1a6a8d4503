import { readFile } from "node:fs/promises";
import { extname, join } from "node:path";
import { listen } from "./listen";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
const PREFIX = "/tools/insp/";

/** A plain static host with dist/ under a sub-path. Anything outside that path is a 404. */
export async function serveDist(folder = "dist") {
  const server = await listen(async (req, res) => {
    const { pathname } = new URL(req.url, "http://localhost");
    const file = join(folder, pathname.replace(/\/$/, "/index.html").slice(PREFIX.length));
    const body = pathname.startsWith(PREFIX) && (await readFile(file).catch(() => undefined));
    if (!body) return void res.writeHead(404).end();
    res
      .writeHead(200, {
        "access-control-allow-origin": "*",
        "content-type": TYPES[extname(file)] ?? "application/octet-stream",
      })
      .end(body);
  });
  return { ...server, url: server.url + PREFIX };
}
