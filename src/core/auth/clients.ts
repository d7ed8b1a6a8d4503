import {
  createPrivateKeyJwtAuth,
  registerClient,
  type OAuthClientInformationMixed,
  type OAuthMetadata,
} from "@modelcontextprotocol/client";
import { isLoopback, webUrl } from "../web-url";
import { badSetting } from "./failures";
import type { KnownClient, OAuthSettings } from "./model";
import type { Requests } from "./requests";

/** How the client with this id proves itself. The user's secret is read from the settings, and kept nowhere else. */
export function clientAuthentication(settings: OAuthSettings, known: KnownClient[], issuer: string, id: string) {
  const isOwn = id === settings.clientId.trim();
  const registered = known.find((entry) => entry.issuer === issuer && entry.client.client_id === id)?.client;
  const clientInformation: OAuthClientInformationMixed =
    isOwn || !registered ? { client_id: id, client_secret: (isOwn && settings.clientSecret) || undefined } : registered;
  const privateKey = (isOwn || id === settings.metadataUrl.trim()) && settings.privateKey.trim();
  const addClientAuthentication = privateKey
    ? createPrivateKeyJwtAuth({ issuer: id, subject: id, privateKey, alg: settings.algorithm })
    : undefined;
  return { clientInformation, addClientAuthentication };
}

/** Some issuers hold a client to the scopes that it registered with, so a step-up needs a new one. */
function mayAskFor(client: OAuthClientInformationMixed, scope: string | undefined): boolean {
  const allowed = "scope" in client ? client.scope?.split(" ") : undefined;
  return !allowed || !scope || scope.split(" ").every((name) => allowed.includes(name));
}

/** In the specification's order: pre-registered, a metadata document, dynamic registration. */
export async function chooseClient(
  requests: Requests,
  metadata: OAuthMetadata,
  known: KnownClient[],
  redirectUri: string | undefined,
  scope: string | undefined,
): Promise<KnownClient> {
  requests.begin("registration");
  const { issuer } = metadata;
  const clientId = requests.config.oauth.clientId.trim();
  const metadataUrl = requests.config.oauth.metadataUrl.trim();
  if (clientId) {
    const before = known.find(({ client }) => client.client_id === clientId)?.issuer ?? issuer;
    if (before === issuer) return { issuer, client: { client_id: clientId } };
    const message = `The client ${clientId} belongs to ${before}, but the server now names ${issuer}. Its credentials were not sent there.`;
    throw badSetting(
      "issuer-changed",
      message,
      "Enter a client of the new issuer, or sign out if you trust it with this one.",
    );
  }
  if (metadataUrl && metadata.client_id_metadata_document_supported) {
    const url = webUrl(metadataUrl);
    if (url?.protocol === "https:" && url.pathname !== "/") return { issuer, client: { client_id: metadataUrl } };
    throw badSetting("metadata-url", `${metadataUrl} cannot be a client id.`, "Use an https URL with a path.");
  }
  if (!redirectUri || !metadata.registration_endpoint) {
    const redirect = redirectUri ? ` with the redirect URI ${redirectUri}` : "";
    const fix = `Register a client there${redirect}, and enter its id in the OAuth settings.`;
    throw badSetting("no-client", `Loupe has no client id for ${issuer}, and cannot register one.`, fix);
  }
  const registered = known.findLast(
    (entry) => entry.issuer === issuer && entry.redirectUri === redirectUri && mayAskFor(entry.client, scope),
  );
  if (registered) return registered;

  const methods = metadata.token_endpoint_auth_methods_supported ?? ["none"];
  const clientMetadata = {
    client_name: "Loupe",
    redirect_uris: [redirectUri],
    grant_types: ["authorization_code", "refresh_token"].filter(
      (type) => type === "authorization_code" || (metadata.grant_types_supported?.includes(type) ?? true),
    ),
    response_types: ["code"],
    token_endpoint_auth_method: ["none", "client_secret_basic", "client_secret_post"].find((method) =>
      methods.includes(method),
    ),
    application_type: isLoopback(new URL(redirectUri)) ? "native" : "web",
  };
  const client = await registerClient(issuer, { metadata, clientMetadata, scope, fetchFn: requests.post });
  return { issuer, redirectUri, client };
}
