import { buildDiscoveryUrls, checkResourceAllowed, type OAuthMetadata } from "@modelcontextprotocol/client";
import { OAuthMetadataSchema } from "@modelcontextprotocol/core";
import { toFailure, type Failure } from "../finding";
import { tryParseJson } from "../json/parse";
import { asArray, asObject, asString, toPlain, type JsonObject } from "../json/value";
import { isLoopback, webUrl } from "../web-url";
import { oauthFault } from "./failures";
import type { Discovered } from "./model";
import type { Requests } from "./requests";

const ENDPOINTS = ["authorization_endpoint", "token_endpoint", "registration_endpoint", "revocation_endpoint"];

function safeUrl(name: string, text: string): URL {
  const url = webUrl(text);
  if (url && (url.protocol === "https:" || isLoopback(url))) return url;
  const message = `The ${name} is not an https URL, so Loupe does not use it: ${text}`;
  throw oauthFault("unsafe-url", message, "Use https, or http on localhost.");
}

/** The first JSON object at these URLs. `failure` is why one of them could not be read at all. */
async function firstDocument(
  requests: Requests,
  urls: string[],
): Promise<{ document?: JsonObject; failure?: Failure }> {
  let failure: Failure | undefined;
  for (const url of new Set(urls)) {
    try {
      const { status, text } = await requests.get(url);
      const document = status === 200 ? asObject(tryParseJson(text)) : undefined;
      if (document) return { document };
    } catch (error) {
      // A 404 often lacks the CORS headers that the right location has.
      if (!toFailure(error).finding.id.startsWith("cors/")) throw error;
      failure ??= toFailure(error);
    }
  }
  return { failure };
}

async function discoverResource(requests: Requests, server: URL, named: URL | undefined) {
  requests.begin("resource");
  const root = `${server.origin}/.well-known/oauth-protected-resource`;
  const first = named && webUrl(named.href) ? [named.href] : [];
  const { document, failure } = await firstDocument(requests, [
    ...first,
    root + server.pathname.replace(/\/$/, ""),
    root,
  ]);
  // The query may hold a key, which is not for the authorization server.
  const own = server.origin + server.pathname.replace(/^\/$/, "");
  const resource = asString(document?.resource) ?? own;
  if (!webUrl(resource) || !checkResourceAllowed({ requestedResource: server, configuredResource: resource })) {
    const message = `The resource metadata is for ${resource}, but the server is ${own}.`;
    throw oauthFault("resource-mismatch", message, 'Set "resource" to the URL that clients connect to.');
  }
  const scopes =
    asArray(document?.scopes_supported)
      .flatMap((scope) => asString(scope) ?? [])
      .join(" ") || undefined;
  return { resource, scopes, issuer: asString(asArray(document?.authorization_servers)[0]), failure };
}

const assumed = (issuer: string, authorize: string, token: string): OAuthMetadata => ({
  issuer,
  authorization_endpoint: authorize,
  token_endpoint: token,
  response_types_supported: ["code"],
  code_challenge_methods_supported: ["S256"],
});

function readMetadata(document: JsonObject): OAuthMetadata {
  for (const name of ENDPOINTS) {
    const text = asString(document[name]);
    if (text !== undefined) safeUrl(name, text);
  }
  // A server with only the client credentials grant needs neither of these.
  const optional = { response_types_supported: [], authorization_endpoint: document.token_endpoint };
  const { data, error } = OAuthMetadataSchema.safeParse(toPlain({ ...optional, ...document }));
  if (data) return data;
  const faults = error.issues.map(({ path, message }) => `${path.join(".")}: ${message}`).join("; ");
  throw oauthFault("bad-metadata", `The authorization server's metadata is invalid. ${faults}`, "See RFC 8414.");
}

/** Finds the authorization server of an MCP server. `named` is the location that its challenge gave. */
export async function discover(requests: Requests, serverUrl: string, named: URL | undefined): Promise<Discovered> {
  const server = new URL(serverUrl);
  const { issuer: listed, failure: hidden, ...found } = await discoverResource(requests, server, named);
  // Revision 2025-03-26 has no resource metadata: the MCP server is its own issuer.
  const issuer = listed ?? server.origin;

  requests.begin("issuer");
  const urls = buildDiscoveryUrls(safeUrl("authorization server", issuer)).map(({ url }) => url.href);
  const { document, failure } = await firstDocument(requests, urls);
  const authorize = requests.config.oauth.authorizationEndpoint.trim();
  const token = requests.config.oauth.tokenEndpoint.trim();
  const manual = {
    ...(authorize && { authorization_endpoint: safeUrl("authorization endpoint", authorize).href }),
    ...(token && { token_endpoint: safeUrl("token endpoint", token).href }),
  };
  if (document) {
    const metadata = readMetadata({ ...document, ...manual });
    if (metadata.issuer === issuer || `${metadata.issuer}/` === issuer) return { ...found, metadata };
    const message = `The metadata of ${issuer} names another issuer: ${metadata.issuer}`;
    throw oauthFault("issuer-mismatch", message, 'Make "issuer" and the entry in "authorization_servers" identical.');
  }

  const guess = assumed(issuer, new URL("/authorize", issuer).href, new URL("/token", issuer).href);
  if (token) return { ...found, metadata: { ...guess, ...manual } };
  if (!listed && hidden) {
    requests.begin("resource");
    throw hidden;
  }
  if (failure) throw failure;
  if (!listed) return { ...found, metadata: { ...guess, registration_endpoint: `${issuer}/register`, ...manual } };
  const message = `${issuer} has no metadata at ${urls.join(", ")}.`;
  throw oauthFault("no-metadata", message, "Serve it at one of these, or enter the endpoints in the OAuth settings.");
}
