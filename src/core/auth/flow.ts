import {
  ClientCredentialsProvider,
  computeScopeUnion,
  DpopSession,
  exchangeAuthorization,
  extractWWWAuthenticateParams,
  fetchToken,
  OAuthError,
  refreshAuthorization,
  selectClientAuthMethod,
  startAuthorization,
  type OAuthMetadata,
  type OAuthTokens,
} from "@modelcontextprotocol/client";
import { toBase64 } from "../base64";
import { Failure } from "../finding";
import { chooseClient, clientAuthentication } from "./clients";
import { discover } from "./discovery";
import { hiddenChallenge, oauthFault, refused, signInCancelled, unusable } from "./failures";
import type { Challenge, Grant, KnownClient, Saved, SignInFront } from "./model";
import { Requests } from "./requests";

export { Requests };

/** What an operation reads and changes of the session's credentials. */
export type Keeper = { saved(): Saved; save(change: Partial<Saved>): void; dpop?: DpopSession };

type Terms = Omit<Grant, "tokens">;

/** Signing in, refreshing and revoking. This module brings in the SDK, so it is loaded on demand. */
export class Flow {
  constructor(
    readonly requests: Requests,
    private readonly keeper: Keeper,
  ) {}

  async signIn(challenge: Challenge, front: SignInFront | undefined): Promise<void> {
    const { requests, keeper } = this;
    const { serverUrl, header, status, seq } = challenge;
    const settings = requests.config.oauth;
    if (header === null && status === 401 && requests.network.route === "direct")
      requests.trace.report(hiddenChallenge(seq), seq);
    const asked = extractWWWAuthenticateParams(new Response(null, { headers: { "WWW-Authenticate": header ?? "" } }));
    const found = await discover(requests, serverUrl, asked.resourceMetadataUrl);
    const { metadata } = found;

    const before = keeper.saved().grant;
    const offline = front && metadata.scopes_supported?.includes("offline_access") ? "offline_access" : undefined;
    const named = asked.scope ?? found.scopes;
    const requested =
      status === 403
        ? computeScopeUnion(before?.requested, before?.tokens.scope, settings.scopes, asked.scope)
        : (computeScopeUnion(settings.scopes) ?? computeScopeUnion(named, named && offline));

    const known = await chooseClient(requests, metadata, keeper.saved().clients, front?.redirectUri, requested);
    // A registration is kept at once. The user's client is tied to an issuer only by working there.
    if (known.redirectUri) this.remember(known);
    const required = /^\s*DPoP\b/i.test(header ?? "") && !/\bBearer\b/i.test(header ?? "");
    keeper.dpop = settings.dpop || required ? (keeper.dpop ?? (await DpopSession.create())) : undefined;
    const terms = { ...found, serverUrl, requested, clientId: known.client.client_id };
    this.accept(terms, await (front ? this.authorize(terms, front) : this.clientCredentials(terms)));
    this.remember(known);
  }

  /** A grant that the authorization server refuses to renew is dropped. */
  async refresh(grant: Grant, refreshToken: string): Promise<void> {
    this.requests.begin("refresh");
    try {
      this.accept(grant, await refreshAuthorization(grant.metadata.issuer, { ...this.options(grant), refreshToken }));
    } catch (error) {
      if (error instanceof OAuthError && /^(invalid|unauthorized)_/.test(error.code))
        this.keeper.save({ grant: undefined });
      throw error;
    }
  }

  async revoke(grant: Grant): Promise<void> {
    const { metadata, clientInformation: client, addClientAuthentication } = this.options(grant);
    const url = metadata.revocation_endpoint;
    if (!url) return;
    this.requests.begin("revocation");
    const method = selectClientAuthMethod(client, metadata.token_endpoint_auth_methods_supported ?? []);
    for (const hint of ["refresh_token", "access_token"] as const) {
      const token = grant.tokens[hint];
      if (!token) continue;
      const headers = new Headers({ "Content-Type": "application/x-www-form-urlencoded" });
      const body = new URLSearchParams({ token, token_type_hint: hint, client_id: client.client_id });
      if (addClientAuthentication) await addClientAuthentication(headers, body, url, metadata);
      else if (method === "client_secret_post") body.set("client_secret", client.client_secret ?? "");
      else if (method === "client_secret_basic")
        headers.set("Authorization", `Basic ${toBase64(`${client.client_id}:${client.client_secret}`)}`);
      const response = await this.requests.post(url, { headers, body });
      // Self-contained access tokens often cannot be revoked.
      if (!response.ok && !(await response.text()).includes("unsupported_token_type"))
        throw refused("revocation", `HTTP ${response.status}`);
    }
  }

  /** Whatever an operation threw, as a failure that points at its request. */
  explain(error: unknown): Failure {
    const { step, seq, signal } = this.requests;
    if (signal.aborted) return signInCancelled();
    if (error instanceof Failure) return error.finding.evidence.length > 0 ? error : error.at(seq);
    if (!(error instanceof OAuthError)) return unusable(step, error).at(seq);
    // The authorization server has forgotten the registration, so the next sign-in makes another.
    if (error.code === "invalid_client")
      this.keeper.save({ clients: this.keeper.saved().clients.filter(({ redirectUri }) => !redirectUri) });
    return refused(step, error.code, error.message).at(seq);
  }

  private remember(known: KnownClient) {
    const others = this.keeper
      .saved()
      .clients.filter(({ issuer, client }) => issuer !== known.issuer || client.client_id !== known.client.client_id);
    this.keeper.save({ clients: [...others, known] });
  }

  private accept(terms: Terms, tokens: OAuthTokens) {
    this.requests.signal.throwIfAborted();
    if (!/^[\x21-\x7e]+$/.test(tokens.access_token))
      throw oauthFault("bad-token", "The access token cannot be sent in a header.", "Issue tokens of visible ASCII.");
    const expiresAt = tokens.expires_in === undefined ? undefined : Date.now() + tokens.expires_in * 1000;
    this.keeper.save({ grant: { ...terms, tokens, expiresAt } });
  }

  private options({ metadata, resource, clientId }: Terms) {
    const { requests, keeper } = this;
    const client = clientAuthentication(requests.config.oauth, keeper.saved().clients, metadata.issuer, clientId);
    return { ...client, metadata, resource, dpop: keeper.dpop, fetchFn: requests.post };
  }

  private clientCredentials(terms: Terms) {
    this.requests.begin("token");
    const { clientInformation, addClientAuthentication, dpop, ...options } = this.options(terms);
    const { issuer } = terms.metadata;
    const provider = Object.assign(
      new ClientCredentialsProvider({ clientId: terms.clientId, clientSecret: "", expectedIssuer: issuer }),
      { clientInformation: () => ({ ...clientInformation, issuer }), addClientAuthentication, dpop: () => dpop },
    );
    return fetchToken(provider, issuer, { ...options, scope: terms.requested });
  }

  private async authorize(terms: Terms, front: SignInFront) {
    const { requests } = this;
    requests.begin("authorization");
    const options = this.options(terms);
    const { metadata, requested: scope } = terms;
    const { redirectUri } = front;
    if (!metadata.code_challenge_methods_supported?.includes("S256")) {
      const fix = 'Support it, and list "S256" in code_challenge_methods_supported.';
      throw oauthFault(
        "no-pkce",
        `${metadata.issuer} does not declare PKCE with S256, so an MCP client must stop.`,
        fix,
      );
    }
    const state = crypto.randomUUID();
    const { authorizationUrl, codeVerifier } = await startAuthorization(metadata.issuer, {
      ...options,
      redirectUrl: redirectUri,
      scope,
      state,
    });
    if (options.dpop) authorizationUrl.searchParams.set("dpop_jkt", options.dpop.thumbprint);
    const answer = await front.authorize(authorizationUrl, requests.signal);
    const authorizationCode = codeFrom(answer, state, metadata);
    requests.begin("token");
    const iss = answer.get("iss") ?? undefined;
    return exchangeAuthorization(metadata.issuer, { ...options, authorizationCode, iss, codeVerifier, redirectUri });
  }
}

/** Nothing in an answer is believed, not even an error, until it is known to come from this sign-in and issuer. */
function codeFrom(answer: URLSearchParams, state: string, metadata: OAuthMetadata): string {
  if (answer.get("state") !== state)
    throw oauthFault(
      "state-mismatch",
      "The redirect does not carry this sign-in's state.",
      'Return "state" unchanged.',
    );
  const iss = answer.get("iss");
  if (iss === null ? metadata.authorization_response_iss_parameter_supported : iss !== metadata.issuer) {
    const message = `The redirect names ${iss ?? "no issuer"}, but the sign-in began at ${metadata.issuer}. Its code was not used.`;
    throw oauthFault("iss-mismatch", message, 'Send "iss" exactly as "issuer" is in the metadata.');
  }
  const [error, code] = [answer.get("error"), answer.get("code")];
  if (error || !code) throw refused("authorization", error ?? "no code", answer.get("error_description"));
  return code;
}
