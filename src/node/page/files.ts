import { readFile } from "node:fs/promises";
import { extname, join } from "node:path";
import { escapeMarkup } from "../../core/base/text";
import { frameSourceOf } from "../../core/client/extensions/apps/sandbox-address";

const TYPES = new Map([
  [".html", "text/html; charset=utf-8"],
  [".js", "text/javascript"],
  [".css", "text/css"],
  [".svg", "image/svg+xml"],
  [".png", "image/png"],
  [".json", "application/json"],
  [".jsonl", "text/plain; charset=utf-8"],
  [".ttf", "font/ttf"],
]);

// Only our own scripts run. Connections go anywhere, since that is the page's job; Monaco needs inline styles.
const policyFor = (sandbox?: string) =>
  [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self' 'unsafe-inline'",
    "font-src 'self' data:",
    "img-src http: https: data: blob:",
    "media-src data: blob:",
    "connect-src http: https: ws: wss:",
    "worker-src 'self' blob:",
    `frame-src 'self'${sandbox ? ` ${frameSourceOf(sandbox)}` : ""}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join("; ");

const PAGE_HEADERS = { "content-security-policy": policyFor(), "x-frame-options": "DENY" };
/** The frame of an MCP App sets the policy that the App declares. */
const SANDBOX_HEADERS = { "content-security-policy": "sandbox allow-scripts allow-forms; frame-ancestors 'self'" };

/** No segment may start with a dot, so no path leads out of the folder. */
const SAFE_PATH = /^(\/[\w-][\w.-]*)+$/;

export type Reply = { status: number; headers: Record<string, string>; body: Buffer<ArrayBuffer> | string };

export const NOT_FOUND: Reply = { status: 404, headers: { "content-type": "text/plain" }, body: "Not found" };

/** One of the page's files, with the headers that it needs. */
export async function readPageFile(folder: string, path: string): Promise<Reply | undefined> {
  if (path === "/manual/") return readPageFile(folder, "/manual/index.html");
  const type = TYPES.get(extname(path));
  const body = type && SAFE_PATH.test(path) && (await readFile(join(folder, path)).catch(() => undefined));
  if (!body) return undefined;
  const headers = {
    "content-type": type,
    ...(path === "/app-sandbox.html" ? SANDBOX_HEADERS : PAGE_HEADERS),
    "x-content-type-options": "nosniff",
    "referrer-policy": "no-referrer",
    "cache-control": /^\/(assets|embed)\//.test(path) ? "max-age=31536000, immutable" : "no-cache",
  };
  return { status: 200, headers, body };
}

/** A page whose Apps run in the sandbox at this address. */
export function withSandbox(page: Reply, sandbox: string | undefined): Reply {
  if (sandbox === undefined) return page;
  const tag = `<meta name="mcp-loupe-sandbox" content="${escapeMarkup(sandbox)}" />`;
  return {
    ...page,
    headers: { ...page.headers, "content-security-policy": policyFor(sandbox) },
    body: page.body.toString().replace("</head>", (end) => tag + end),
  };
}
