import { sameButForSlash, webUrl } from "../../base/web-url";
import { DEFAULT_OAUTH } from "../settings/oauth";
import { fieldsWith, isAboutClient } from "./answers";
import { statedAudience } from "./assertions";
import { authorize, noteMissingRefreshToken } from "./authorization";
import { ClientRequests } from "./client-requests";
import { discoverIssuer } from "./discovery";
import { stopUnlessAllowed } from "./exceptions";
import { oauthFailure } from "./failures";
import { idJagRequest, readIdJag, type IdJag } from "./id-jag";
import { audiencesOf, claimOf, decodeJwt, expiredAt } from "./jwt";
import { authorizationServerOf, type Identity, type Provider, type SignInFront, type SignInTerms } from "./model";
import { Refused } from "./refusals";
import type { OAuthRequests, OAuthResponse } from "./requests";

/** An ID token that has less time left may not last until the exchange. */
const EXPIRY_MARGIN_MS = 30_000;

/** Of the user's settings, the identity provider is given only its own client. */
function requestsTo(requests: OAuthRequests, issuer: string): OAuthRequests {
  const { idpIssuer, idpClientId: clientId, idpClientSecret, parameters, exceptions } = requests.settings;
  const clientSecret = idpIssuer.trim() === issuer ? idpClientSecret : "";
  return requests.atProvider(issuer, { ...DEFAULT_OAUTH, clientId, clientSecret, parameters, exceptions });
}

/** The organization's OpenID provider, which signs the user in and decides which servers they may reach. */
export class IdentityProvider {
  private readonly requests: OAuthRequests;
  /** Its requests have no `resource`: they are not for a token of the MCP server. */
  private readonly terms: SignInTerms;

  constructor(
    requests: OAuthRequests,
    private readonly provider: Provider,
  ) {
    const { metadata, listedAs, clientId } = provider;
    this.terms = { metadata, listedAs, clientId, resource: "", serverUrl: "" };
    this.requests = requestsTo(requests, authorizationServerOf(this.terms));
  }

  static async discover(requests: OAuthRequests): Promise<IdentityProvider> {
    const issuer = requests.settings.idpIssuer.trim();
    const clientId = requests.settings.idpClientId.trim();
    requests.begin("provider");
    const lacks = (what: string, fix: string, name: "idpIssuer" | "idpClientId") =>
      oauthFailure("oauth/no-provider", `Enterprise-managed authorization needs ${what}.`, fix, {
        kind: "setting",
        name,
      });
    if (!webUrl(issuer)) throw lacks("the URL of your identity provider", "Give its issuer URL.", "idpIssuer");
    if (!clientId) throw lacks(`a client at ${issuer}`, "Register one there, and give Loupe its id.", "idpClientId");
    const own = requestsTo(requests, issuer);
    own.begin("provider");
    const metadata = await discoverIssuer(own, issuer);
    const listedAs = issuer === metadata.issuer ? undefined : issuer;
    return new IdentityProvider(requests, { metadata, listedAs, clientId });
  }

  /** OpenID Connect's code flow. */
  async signIn(front: SignInFront): Promise<Identity> {
    const { requests, provider } = this;
    const { authorization_endpoint, scopes_supported } = provider.metadata;
    if (!authorization_endpoint)
      throw oauthFailure("oauth/bad-metadata", "Its metadata has no authorization_endpoint.", "Give an ID token.");
    const requested = scopes_supported?.includes("offline_access") ? "openid offline_access" : "openid";
    // Only an MCP server's authorization server must declare PKCE. Here the nonce ties the code to this sign-in too.
    const metadata = { ...provider.metadata, code_challenge_methods_supported: ["S256"] };
    const nonce = crypto.randomUUID();
    const form = await authorize(requests, { ...this.terms, metadata, requested }, front, { nonce });
    requests.begin("identity");
    const { fields, value: idToken } = fieldsWith("id_token", "token answer", await this.post(form, "id_token"));
    this.checkIdToken(idToken, nonce);
    const refreshToken = fields.text("refresh_token");
    if (!refreshToken) noteMissingRefreshToken(requests, requested);
    return { ...provider, idToken, refreshToken };
  }

  /** The same identity, with a new ID token if its own is running out and another can be had. */
  async keepFresh(identity: Identity): Promise<Identity> {
    const { refreshToken } = identity;
    if (!refreshToken || !expiredAt(identity.idToken, EXPIRY_MARGIN_MS)) return identity;
    this.requests.begin("identity");
    const answer = await this.post({ grant_type: "refresh_token", refresh_token: refreshToken }, "access_token");
    const { fields } = fieldsWith("access_token", "token answer", answer);
    const idToken = fields.text("id_token") ?? identity.idToken;
    this.checkIdToken(idToken);
    return { ...identity, idToken, refreshToken: fields.text("refresh_token") ?? refreshToken };
  }

  /** `terms` are those of the sign-in at the MCP server's authorization server. */
  async exchange(idToken: string, terms: SignInTerms): Promise<IdJag> {
    this.requests.begin("exchange");
    return readIdJag(this.requests, await this.post(idJagRequest(idToken, terms), "access_token"), terms);
  }

  async revoke({ refreshToken }: Identity): Promise<void> {
    const url = this.provider.metadata.revocation_endpoint;
    if (!url || !refreshToken) return;
    this.requests.begin("revocation");
    await this.post({ token: refreshToken, token_type_hint: "refresh_token" }, undefined, url);
  }

  /** A provider may list both ways to send a secret, and hold each client to one. */
  private async post(members: Record<string, string>, wanted?: string, url = this.terms.metadata.token_endpoint) {
    const { requests, terms } = this;
    const form = new URLSearchParams(members);
    const client = new ClientRequests(requests, terms, []);
    return client.post(url, form, wanted).catch((error: unknown): Promise<OAuthResponse> => {
      const mayPost = terms.metadata.token_endpoint_auth_methods_supported?.includes("client_secret_post");
      const isClientRefused = error instanceof Refused && isAboutClient(error.refusal);
      if (!isClientRefused || client.method !== "client_secret_basic" || !mayPost) throw error;
      const settings = { ...requests.settings, authMethod: "client_secret_post" } as const;
      const inBody = requests.atProvider(authorizationServerOf(terms), settings);
      return new ClientRequests(inBody, terms, []).post(url, form, wanted);
    });
  }

  /** It came straight from the token endpoint, so OpenID Connect lets its signature go unchecked. */
  private checkIdToken(idToken: string, nonce?: string) {
    const { metadata, clientId } = this.provider;
    const id = "oauth/bad-id-token";
    const fix = "It must issue ID tokens as OpenID Connect Core, section 2, says.";
    const unfit = (flaw: string) => oauthFailure(id, `Its ID token ${flaw}, so Loupe did not use it.`, fix);
    if (!decodeJwt(idToken)) throw unfit("is not a signed JWT");
    if (!audiencesOf(idToken).includes(clientId))
      throw unfit(`is meant for ${statedAudience(idToken)} and not for ${clientId}`);
    if (nonce && claimOf(idToken, "nonce") !== nonce) throw unfit("does not carry this sign-in's nonce");
    const iss = claimOf(idToken, "iss");
    if (!iss) throw unfit("names no issuer");
    if (sameButForSlash(iss, metadata.issuer)) return;
    const authorizationServer = authorizationServerOf(this.terms);
    const exception = { kind: "trust-issuer", value: iss, authorizationServer } as const;
    const message = `Its ID token names another issuer: ${iss}`;
    stopUnlessAllowed(this.requests.settings, exception, { id, message, fix });
  }
}
