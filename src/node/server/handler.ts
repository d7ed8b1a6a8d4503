import { NOT_FOUND } from "../page/files";
import type { HonoContext, LoupeHandler, LoupeOptions, NodeRequest, NodeResponse } from "./api";
import { createSite } from "./site";

/** One function for each framework's way of calling, told apart by what comes first. */
export function createHandler(folder: string, options: LoupeOptions): LoupeHandler {
  const site = createSite(folder, options);

  async function forFetch({ method, url }: Request, mount = "") {
    const { pathname, search } = new URL(url);
    const reply = await site({ method, target: pathname + search, mount });
    return reply && new Response(method === "HEAD" ? null : reply.body, reply);
  }

  async function forHono({ req }: HonoContext, next: () => Promise<void>) {
    // The route may have parameters, so the mount is as many of the request's segments.
    const depth = req.routePath.replace(/\/?\*$/, "").split("/").length;
    const response = await forFetch(req.raw, new URL(req.raw.url).pathname.split("/", depth).join("/"));
    if (!response) await next();
    return response;
  }

  async function forNode(req: NodeRequest, res: NodeResponse, next?: () => unknown) {
    const { method = "GET", url = "/", originalUrl = url, baseUrl = "" } = req;
    const reply = await site({ method, target: originalUrl, mount: baseUrl });
    if (!reply && next) {
      await next();
      return;
    }
    const { status, headers, body } = reply ?? NOT_FOUND;
    res.writeHead(status, headers).end(body);
  }

  return ((
    first: Request | HonoContext | NodeRequest,
    second?: NodeResponse | (() => Promise<void>),
    next?: () => unknown,
  ) => {
    if (typeof second === "function") return forHono(first as HonoContext, second);
    return second && "writeHead" in second ? forNode(first as NodeRequest, second, next) : forFetch(first as Request);
  }) as LoupeHandler;
}
