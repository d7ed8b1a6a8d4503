import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { escapeMarkup } from "../../core/base/text";
import { CLIENT_DOCUMENT, clientDocument, hostedFolder } from "../../core/client/auth/client-document";
import { sandboxFault } from "../../core/client/extensions/apps/sandbox-address";
import { readPageFile, withSandbox, type Reply } from "../page/files";
import type { LoupeOptions } from "./api";

/** `target` is the path and query as they came, and `mount` is where the framework has put the handler, if anywhere. */
export type Asked = { method: string; target: string; mount: string };

const PAGES = new Map([
  ["inspector", "/index.html"],
  ["reference", "/reference.html"],
]);

/** Not the command's code, nor the pages that take any server from their query. */
const SERVED =
  /^\/((assets|embed|reference)\/.+|manual\/.*|[^/]+\.(js|css|svg)|viewer\.json|(oauth-callback|app-sandbox)\.html)$/;

function aim(html: string, { url = "/mcp", title, accent }: LoupeOptions): string {
  const tags = Object.entries({ url, title, accent }).map(([name, value]) =>
    value === undefined ? "" : `<meta name="mcp-loupe-${name}" content="${escapeMarkup(value)}" />`,
  );
  return html
    .replace(/(?<=<title>).*?(?=<\/title>)/, (usual) => (title === undefined ? usual : escapeMarkup(title)))
    .replace("</head>", (end) => tags.join("") + end);
}

/** Never made from a request's Host: a proxy changes that, anybody can forge it, and the host may not be public. */
function clientDocumentReply({ publicUrl, title }: LoupeOptions): Reply | undefined {
  if (publicUrl === undefined) return undefined;
  const folder = hostedFolder(publicUrl);
  if (!folder) throw new TypeError('loupe: publicUrl must be a plain https URL such as "https://api.example/loupe/".');
  const headers = {
    "content-type": "application/json",
    "x-content-type-options": "nosniff",
    "cache-control": "no-cache",
  };
  return { status: 200, headers, body: clientDocument(folder, title) };
}

/** The page and its files under a path, whatever the framework. Wrong options are refused at once, not at the first visit. */
export function createSite(folder: string, options: LoupeOptions): (asked: Asked) => Promise<Reply | undefined> {
  const { path, url, sandbox, view = "inspector" } = options;
  const page = PAGES.get(view);
  if (!page) throw new TypeError(`loupe: view must be "inspector" or "reference", not "${view}".`);
  if (path !== undefined && !/^\/[^?#*:]*$/.test(path))
    throw new TypeError(`loupe: path must be a plain path such as "/loupe", not "${path}".`);
  if (url !== undefined && !/^(http|ws)s?:$/.test(URL.parse(url, "http://localhost")?.protocol ?? ""))
    throw new TypeError(
      'loupe: url must be a path such as "/mcp", or a whole URL that starts with http:// or https://.',
    );
  const document = clientDocumentReply(options);
  const fault = sandbox !== undefined && sandboxFault(sandbox);
  if (fault) throw new TypeError(`loupe: sandbox ${fault}.`);
  if (!existsSync(join(folder, page)))
    throw new Error(`loupe: the page's files are not in ${folder}. If you bundle, keep "mcp-loupe/server" external.`);

  return async ({ method, target, mount }) => {
    const base = (path === undefined ? mount || "/loupe" : encodeURI(path)).replace(/\/+$/, "");
    const [pathname = "", query = ""] = target.split(/(?=\?)(.*)/s);
    if ((method !== "GET" && method !== "HEAD") || !`${pathname}/`.startsWith(`${base}/`)) return undefined;
    const file = pathname.slice(base.length);
    // The page's links need the final slash. A relative redirect also works behind a proxy that strips a prefix.
    if (file === "") return { status: 302, headers: { location: `./${posix.basename(base)}/${query}` }, body: "" };
    if (file === `/${CLIENT_DOCUMENT}`) return document;
    if (file !== "/" && file !== "/index.html") return SERVED.test(file) ? readPageFile(folder, file) : undefined;
    const reply = await readPageFile(folder, page);
    return reply && withSandbox({ ...reply, body: aim(reply.body.toString(), options) }, sandbox);
  };
}
