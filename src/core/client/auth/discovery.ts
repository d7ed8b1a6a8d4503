import { buildDiscoveryUrls } from "@modelcontextprotocol/client";
import { toFailure, type Failure } from "../../base/finding";
import { sameButForSlash, webUrl, withoutSlash } from "../../base/web-url";
import { DocumentSearch } from "./documents";
import { safeUrl, stopUnlessAllowed } from "./exceptions";
import { oauthFailure, oauthFinding, remedyOf, set } from "./failures";
import type { LenientFields } from "./fields";
import type { Discovered, Metadata } from "./model";
import type { OAuthSettings } from "../settings/oauth";
import type { OAuthRequests } from "./requests";
import { discoverResource, type Resource } from "./resource";

const MAX_AUTHORIZATION_SERVERS = 5;
const WELL_KNOWN = /\/\.well-known\/(oauth-authorization-server|openid-configuration)/;

const choose = (value: string) => set("authorizationServer", value);

function manualEndpoints(settings: OAuthSettings): Partial<Metadata> {
  const authorize = settings.authorizationEndpoint.trim();
  const token = settings.tokenEndpoint.trim();
  return { ...(authorize && { authorization_endpoint: authorize }), ...(token && { token_endpoint: token }) };
}

/** The endpoints that revision 2025-03-26 takes for granted. */
const assumedMetadata = (issuer: string): Metadata => ({
  issuer,
  authorization_endpoint: new URL("/authorize", issuer).href,
  token_endpoint: new URL("/token", issuer).href,
  code_challenge_methods_supported: ["S256"],
});

function readMetadata(requests: OAuthRequests, fields: LenientFields, url: string, listed: string): Metadata {
  function endpoint(name: string) {
    const text = fields.text(name);
    if (!text?.startsWith("/")) return text;
    fields.odd(`${name} is not an absolute URL`);
    return webUrl(text, url)?.href;
  }
  const issuer = fields.text("issuer");
  if (!issuer) fields.odd(`issuer is missing, so ${listed} stands in`);
  else if (issuer !== listed && sameButForSlash(issuer, listed))
    fields.odd(`issuer is ${issuer}, which differs from ${listed} by a trailing slash`);
  const { token_endpoint, ...metadata } = {
    issuer: issuer ?? listed,
    authorization_endpoint: endpoint("authorization_endpoint"),
    token_endpoint: endpoint("token_endpoint"),
    registration_endpoint: endpoint("registration_endpoint"),
    revocation_endpoint: endpoint("revocation_endpoint"),
    scopes_supported: fields.list("scopes_supported"),
    grant_types_supported: fields.list("grant_types_supported"),
    code_challenge_methods_supported: fields.list("code_challenge_methods_supported"),
    token_endpoint_auth_methods_supported: fields.list("token_endpoint_auth_methods_supported"),
    client_id_metadata_document_supported: fields.boolean("client_id_metadata_document_supported"),
    authorization_response_iss_parameter_supported: fields.boolean("authorization_response_iss_parameter_supported"),
    ...manualEndpoints(requests.settings),
  };
  if (metadata.authorization_endpoint && !fields.list("response_types_supported")?.includes("code"))
    fields.odd('response_types_supported does not list "code"');
  requests.noteOddFields("oauth/odd-metadata", `${requests.party}'s metadata`, "RFC 8414", fields);
  if (token_endpoint) return { ...metadata, token_endpoint };
  const message = `The metadata of ${listed} has no token_endpoint.`;
  throw oauthFailure("oauth/bad-metadata", message, "Add it, or give it to Loupe.", {
    kind: "setting",
    name: "tokenEndpoint",
  });
}

/** The specification's locations, and then those where providers are known to keep it. */
async function findMetadata(requests: OAuthRequests, search: DocumentSearch, listed: string) {
  const url = safeUrl(requests.settings, requests.party, listed);
  const standardUrls = (issuer: URL) => buildDiscoveryUrls(issuer).map((location) => location.url.href);
  const openId = requests.provider ? [`${withoutSlash(url.href)}/.well-known/openid-configuration`] : [];
  const found = await search.first(WELL_KNOWN.test(url.pathname) ? [url.href] : [...openId, ...standardUrls(url)]);
  if (found || requests.settings.tokenEndpoint.trim()) return found;
  const appended = `${url.origin}${withoutSlash(url.pathname)}/.well-known/oauth-authorization-server`;
  const stray = await search.first([appended, ...standardUrls(new URL(url.origin))]);
  const message = `The metadata of ${listed} is at ${stray?.url}, where the specification does not look.`;
  if (stray) requests.note(oauthFinding("oauth/metadata-location", message, `Serve it at ${standardUrls(url)[0]}.`));
  return stray;
}

/** `fallback` stands in for metadata that is not there, as against metadata that could not be read. */
export async function discoverIssuer(
  requests: OAuthRequests,
  listed: string,
  fallback?: () => Metadata,
): Promise<Metadata> {
  const { settings } = requests;
  const search = new DocumentSearch(requests, ["issuer", "authorization_endpoint", "token_endpoint"]);
  const found = await findMetadata(requests, search, listed);
  if (!found) {
    if (settings.tokenEndpoint.trim()) return { ...assumedMetadata(listed), ...manualEndpoints(settings) };
    if (search.failure) throw search.failure;
    if (fallback) return fallback();
    const message = `${listed} has no metadata at ${search.tried}.`;
    if (requests.provider) throw oauthFailure("oauth/no-provider", message, "Check its issuer URL.", set("idpIssuer"));
    const fix = "Serve it at the first of these, or give Loupe the endpoints.";
    throw oauthFailure("oauth/no-metadata", message, fix, { kind: "setting", name: "tokenEndpoint" });
  }
  const expected = listed.replace(WELL_KNOWN, "");
  if (expected !== listed) found.fields.odd("the server lists its URL in place of the issuer");
  const metadata = readMetadata(requests, found.fields, found.url, expected);
  if (!sameButForSlash(metadata.issuer, expected)) {
    const message = `The metadata of ${listed} names another issuer: ${metadata.issuer}`;
    const fix = requests.provider
      ? "Give Loupe that URL, if it is your identity provider's."
      : 'Make "issuer" and the entry in "authorization_servers" identical.';
    const exception = { kind: "trust-issuer", value: metadata.issuer, authorizationServer: listed } as const;
    stopUnlessAllowed(settings, exception, { id: "oauth/issuer-mismatch", message, fix });
  }
  return metadata;
}

/** Revision 2025-03-26 has no resource metadata: the MCP server is its own issuer. */
function ownIssuer(requests: OAuthRequests, origin: string, { failure }: Resource): Promise<Metadata> {
  return discoverIssuer(requests, origin, () => {
    if (failure) throw failure;
    const message = `${origin} has no authorization server metadata, so Loupe tries /register, /authorize and /token.`;
    const fix = "If another server signs users in, list it in the resource metadata, or give Loupe its URL.";
    requests.note(
      oauthFinding("oauth/assumed-endpoints", message, fix, { kind: "setting", name: "authorizationServer" }),
    );
    const registration_endpoint = `${origin}/register`;
    return { ...assumedMetadata(origin), registration_endpoint, ...manualEndpoints(requests.settings) };
  }).catch((error: unknown) => {
    // The resource metadata that could not be read may name another authorization server.
    if (!failure || remedyOf(toFailure(error))?.kind === "exception") throw error;
    requests.begin("resource");
    throw failure;
  });
}

/** The user's choice, or else all that the server lists. */
function candidates(settings: OAuthSettings, listed: string[]): string[] {
  const chosen = settings.authorizationServer.trim();
  const [first] = listed;
  if (!chosen) return listed.slice(0, MAX_AUTHORIZATION_SERVERS);
  const match = first === undefined ? chosen : listed.find((url) => sameButForSlash(url, chosen));
  if (match) return [match];
  const message = `The server does not list ${chosen} as an authorization server. It lists ${listed.join(", ")}.`;
  throw oauthFailure("oauth/unlisted-issuer", message, "Choose one of those.", choose(first ?? ""));
}

/** The first of these authorization servers that has usable metadata. The user is told of the others. */
async function firstUsable(requests: OAuthRequests, urls: string[]): Promise<{ url: string; metadata: Metadata }> {
  const failures = new Map<string, Failure>();
  function noteOthers(used: string) {
    for (const other of urls.filter((url) => url !== used)) {
      const failure = failures.get(other);
      const message = failure
        ? `Loupe passed over the authorization server ${other}. ${failure.message}`
        : `The server also lists the authorization server ${other}. Loupe chose ${used}, which comes first.`;
      const id = failure ? "oauth/skipped-issuer" : "oauth/other-issuer";
      const finding = oauthFinding(id, message, "Choose that one if your account is there.", choose(other));
      requests.note(finding, failure?.finding.evidence[0]);
    }
  }
  for (const url of urls) {
    try {
      const metadata = await discoverIssuer(requests, url);
      noteOthers(url);
      return { url, metadata };
    } catch (error) {
      requests.signal.throwIfAborted();
      const failure = toFailure(error);
      failures.set(url, failure.at(failure.finding.evidence[0] ?? requests.seq));
    }
  }
  // One that an exception would open has come furthest.
  const [url = ""] = [...failures].find(([, failure]) => remedyOf(failure)?.kind === "exception") ?? urls;
  noteOthers(url);
  throw failures.get(url);
}

/** Finds the authorization server of an MCP server. `named` is the location that its challenge gave. */
export async function discover(
  requests: OAuthRequests,
  serverUrl: string,
  named: string | undefined,
): Promise<Discovered> {
  const server = new URL(serverUrl);
  const found = await discoverResource(requests, server, named);
  requests.begin("issuer");
  const urls = candidates(requests.settings, found.authorizationServers);
  const { url, metadata } =
    urls.length > 0
      ? await firstUsable(requests, urls)
      : { url: server.origin, metadata: await ownIssuer(requests, server.origin, found) };
  // Before a client is registered, or the user has typed a password in vain.
  for (const name of ["authorization_endpoint", "token_endpoint"] as const) {
    if (metadata[name]) safeUrl(requests.settings, name, metadata[name]);
  }
  const listedAs = url === metadata.issuer ? undefined : url;
  return { resource: found.resource, scopes: found.scopes, metadata, listedAs };
}
