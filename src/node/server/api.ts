// The handler's public types. This file is published as server.d.ts, so it must import nothing.

export interface LoupeOptions {
  /** Where the page is served. By default, where the handler is mounted, or else "/loupe". */
  path?: string;
  /**
   * The MCP endpoint. A relative one is taken from the page.
   * @default "/mcp"
   */
  url?: string;
  /** @default "inspector" */
  view?: "inspector" | "reference";
  /** The page's title. */
  title?: string;
  /** The reference's accent colour, such as "#0f766e". */
  accent?: string;
  /**
   * The page's public https address, such as "https://api.example/loupe/". With it, the handler serves a client metadata
   * document, so that the page can sign in without registering.
   */
  publicUrl?: string;
  /** The URL of a copy of app-sandbox.html on another host, which gives the views of MCP Apps storage. */
  sandbox?: string;
}

/** What the handler needs of Node's and Express's request. */
export interface NodeRequest {
  method?: string | undefined;
  url?: string | undefined;
  originalUrl?: string;
  baseUrl?: string;
}

export interface NodeResponse {
  writeHead(status: number, headers: Record<string, string>): { end(body: string | Uint8Array): unknown };
}

export interface HonoContext {
  req: { raw: Request; routePath: string };
}

/** Answers requests for the page and its files, and passes on all others. */
export interface LoupeHandler {
  /** For any framework that has the web's `Request`. Gives nothing if the request is not for the page. */
  (request: Request): Promise<Response | undefined>;
  (context: HonoContext, next: () => Promise<void>): Promise<Response | undefined>;
  /** For Express and `node:http`. Without `next`, other requests get a 404. */
  (request: NodeRequest, response: NodeResponse, next?: () => unknown): Promise<void>;
}

export type Loupe = (options?: LoupeOptions) => LoupeHandler;
