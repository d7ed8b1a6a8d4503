import type { IncomingMessage, ServerResponse } from "node:http";
import { NOT_FOUND, readPageFile, withSandbox, type Reply } from "../page/files";

// Each server's Apps get a name of their own under .localhost. A second port would not do: ports share cookies.
const SANDBOX_PREFIX = "loupe-app-";
const SANDBOX_FILE = "/app-sandbox.html";
/** The names under which the page may use the bridge. */
const PAGE_NAMES = ["127.0.0.1", "localhost"];

const urlOf = ({ headers }: IncomingMessage) => new URL(`http://${headers.host}`);

/** Views run under such a name, so it gets the sandbox and nothing else. Ask only once the guard has passed the host. */
export const isSandboxHost = (req: IncomingMessage): boolean => urlOf(req).hostname.startsWith(SANDBOX_PREFIX);

async function readSandbox(folder: string, port: string): Promise<Reply | undefined> {
  const file = await readPageFile(folder, SANDBOX_FILE);
  const pages = PAGE_NAMES.map((name) => `http://${name}${port}`).join(" ");
  return (
    file && {
      ...file,
      // This counts for every ancestor, so one server's view cannot frame the sandbox of another.
      headers: { ...file.headers, "content-security-policy": `frame-ancestors ${pages}` },
      body: file.body.toString().replace(/(?<=name="mcp-loupe-pages" content=")/, pages),
    }
  );
}

async function read(folder: string, path: string, req: IncomingMessage): Promise<Reply | undefined> {
  const url = urlOf(req);
  // The browser's port, which a tunnel may have made another than ours.
  const port = url.port && `:${url.port}`;
  if (isSandboxHost(req)) return path === SANDBOX_FILE ? readSandbox(folder, port) : undefined;
  const file = await readPageFile(folder, path);
  const namesSandbox = path === "/index.html" && PAGE_NAMES.includes(url.hostname);
  return file && namesSandbox ? withSandbox(file, `http://${SANDBOX_PREFIX}*.localhost${port}${SANDBOX_FILE}`) : file;
}

export async function servePage(
  folder: string,
  path: string,
  req: IncomingMessage,
  res: ServerResponse,
): Promise<void> {
  const { status, headers, body } = (await read(folder, path === "/" ? "/index.html" : path, req)) ?? NOT_FOUND;
  res.writeHead(status, headers).end(body);
}
