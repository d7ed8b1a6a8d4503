import { isLoopback, webUrl } from "../../base/web-url";
import { readRegistration, refusalIn } from "./answers";
import { CLIENT_DOCUMENT } from "./client-document";
import { DocumentSearch } from "./documents";
import { allows, offer } from "./exceptions";
import { oauthFailure, oauthFinding } from "./failures";
import type { KnownClient, Metadata, OAuthClient } from "./model";
import { AUTH_METHODS } from "../settings/oauth";
import { registrationRefused } from "./refusals";
import type { OAuthRequests } from "./requests";

/** Some issuers hold a client to the scopes that it registered with, so a step-up needs a new one. */
function mayAskFor(client: OAuthClient, scope: string | undefined): boolean {
  const allowed = client.scope?.split(" ");
  return !allowed || !scope || scope.split(" ").every((name) => allowed.includes(name));
}

/** An expiry of 0 means never. */
const hasExpired = ({ client_secret_expires_at: seconds }: OAuthClient) => !!seconds && seconds * 1000 < Date.now();

/** In the specification's order: pre-registered, a metadata document, dynamic registration. */
export async function chooseClient(
  requests: OAuthRequests,
  metadata: Metadata,
  known: KnownClient[],
  redirectUri: string | undefined,
  scope: string | undefined,
): Promise<KnownClient> {
  requests.begin("registration");
  const { settings } = requests;
  const { issuer, registration_endpoint: endpoint } = metadata;
  const clientId = settings.clientId.trim();
  const metadataUrl = settings.metadataUrl.trim();
  if (clientId) {
    const before = known.find(({ client }) => client.client_id === clientId)?.issuer ?? issuer;
    const exception = { kind: "reuse-client", value: issuer } as const;
    if (before === issuer || allows(settings, exception)) return { issuer, client: { client_id: clientId } };
    const message = `The client ${clientId} belongs to ${before}, but the server now names ${issuer}. Its credentials were not sent there.`;
    throw oauthFailure("oauth/issuer-changed", message, ...offer("Give Loupe a client of the new issuer.", exception));
  }
  if (metadataUrl && metadata.client_id_metadata_document_supported) {
    const url = webUrl(metadataUrl);
    if (url?.protocol === "https:" && url.pathname !== "/") return { issuer, client: { client_id: metadataUrl } };
    throw oauthFailure("oauth/metadata-url", `${metadataUrl} cannot be a client id.`, "Use an https URL with a path.");
  }
  const hosted =
    redirectUri && metadata.client_id_metadata_document_supported && (await ownDocument(requests, redirectUri));
  if (hosted) return { issuer, client: { client_id: hosted } };
  if (!redirectUri || !endpoint) {
    const message = `Loupe has no client id for ${issuer}, and cannot register one.`;
    const fix = `Register a client there${redirectUri ? ` with the redirect URI ${redirectUri}` : ""}, and give Loupe its id.`;
    throw oauthFailure("oauth/no-client", message, fix, { kind: "setting", name: "clientId" });
  }
  const registered = known
    .filter((entry) => entry.issuer === issuer && entry.redirectUri === redirectUri)
    .findLast(({ client }) => mayAskFor(client, scope) && !hasExpired(client));
  return (
    registered ?? { issuer, redirectUri, client: await register(requests, metadata, endpoint, redirectUri, scope) }
  );
}

/** The URL of the document that a hosted copy's owner has put beside the redirect page, if it fits this copy. */
async function ownDocument(requests: OAuthRequests, redirectUri: string): Promise<string | undefined> {
  if (!redirectUri.startsWith("https:")) return undefined;
  const url = new URL(CLIENT_DOCUMENT, redirectUri).href;
  const { fields } = (await new DocumentSearch(requests, ["client_id"]).first([url])) ?? {};
  if (!fields) return undefined;
  const isHere = fields.text("client_id") === url;
  if (isHere && fields.list("redirect_uris")?.includes(redirectUri)) return url;
  const flaw = isHere ? `it does not list the redirect URI ${redirectUri}` : "its client_id is another URL";
  const fix = `This copy's owner can write it anew with: mcp-loupe client-metadata ${url.slice(0, -CLIENT_DOCUMENT.length)}`;
  requests.note(oauthFinding("oauth/client-document", `Loupe did not use ${url}, since ${flaw}.`, fix));
  return undefined;
}

async function register(
  requests: OAuthRequests,
  metadata: Metadata,
  endpoint: string,
  redirectUri: string,
  scope: string | undefined,
): Promise<OAuthClient> {
  const methods = metadata.token_endpoint_auth_methods_supported ?? ["none"];
  const body = JSON.stringify({
    client_name: "Loupe",
    redirect_uris: [redirectUri],
    grant_types: ["authorization_code", "refresh_token"].filter(
      (type) => type === "authorization_code" || (metadata.grant_types_supported?.includes(type) ?? true),
    ),
    response_types: ["code"],
    token_endpoint_auth_method: requests.settings.authMethod || AUTH_METHODS.find((method) => methods.includes(method)),
    application_type: isLoopback(new URL(redirectUri)) ? "native" : "web",
    scope,
  });
  const answer = await requests.post(endpoint, [["Content-Type", "application/json"]], body);
  const refusal = refusalIn(answer, "client_id");
  if (!refusal) return readRegistration(requests, answer);
  const refused = registrationRefused(refusal, redirectUri);
  if (!scope || !/scope/i.test(refusal.description ?? refusal.code ?? "")) throw refused;
  // Scopes are optional here, and some providers let a client ask for more than it may register.
  const fix = "Allow registered clients the scopes that the server names.";
  requests.note(
    oauthFinding("oauth/registration-scope", `Loupe registered again without scopes. ${refused.message}`, fix),
  );
  return register(requests, metadata, endpoint, redirectUri, undefined);
}
