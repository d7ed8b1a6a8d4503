import { credentialsOf } from "../../client/settings/credentials";
import type { ServerConfig } from "../../client/settings/config";
import { resolveEndpoint } from "../../client/settings/endpoint";
import { AUTH_SCHEME, MASK, maskAddress } from "../../secrets";
import type { Endpoint } from "../../transport/network";
import { maskedEndpoint } from "../snippets/call";
import { lastSegment, withoutPaths } from "./local-paths";

const placeholder = (name: string) =>
  `YOUR_${name
    .replace(/^x-/i, "")
    .replace(/\W+/g, "_")
    .toUpperCase()
    .replace(/^AUTHORIZATION$/, "TOKEN")}`;

const MASKED = new RegExp(String.raw`(?:([A-Za-z][\w-]*)=)?${MASK}`, "g");

const withPlaceholders = (text: string) =>
  text.replace(MASKED, (_, name?: string) => (name ? `${name}=${placeholder(name)}` : "YOUR_SECRET"));

/**
 * How a reader reaches the server: `YOUR_…` stands for each secret, and `/path/to/…` for each path. A command that was
 * written for readers loses only what `hide` takes out.
 */
export function publicEndpoint(config: ServerConfig, hide?: (word: string) => string): Endpoint | undefined {
  const endpoint = maskedEndpoint(config);
  if (endpoint.kind === "stdio")
    return {
      kind: "stdio",
      command: withPlaceholders((hide ?? lastSegment)(maskAddress(endpoint.command, MASK))),
      args: endpoint.args.map((word) => withPlaceholders((hide ?? withoutPaths)(word))),
      env: [...new Map(endpoint.env).keys()].map((name) => [name, placeholder(name)]),
      cwd: "",
    };
  if (!("url" in endpoint) || "socketPath" in endpoint) return undefined;
  return {
    kind: endpoint.kind,
    url: withPlaceholders(endpoint.url),
    headers: endpoint.headers.map(([name, value]) => [name, (AUTH_SCHEME.exec(value)?.[0] ?? "") + placeholder(name)]),
  };
}

/** The URL for a live card: without the secret parameters. There is none if a secret is part of its path. */
export function liveUrl(config: ServerConfig): string | undefined {
  const endpoint = resolveEndpoint({ ...config, auth: { type: "none" } });
  if (!("url" in endpoint) || "socketPath" in endpoint) return undefined;
  const url = URL.parse(maskAddress(endpoint.url, MASK, credentialsOf(config)));
  for (const [name, value] of Array.from(url?.searchParams ?? []))
    if (value.includes(MASK)) url?.searchParams.delete(name);
  return url && withPlaceholders(url.href) === url.href ? url.href : undefined;
}
