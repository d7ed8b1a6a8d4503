import { computeScopeUnion, DpopSession } from "@modelcontextprotocol/client";
import { Failure } from "../../base/finding";
import { isAboutClient, readTokens } from "./answers";
import { jwtBearer, workloadAssertion } from "./assertions";
import { authorizationEndpoint, authorize, noteMissingRefreshToken } from "./authorization";
import { noteOddChallenge, readChallenge } from "./challenge";
import { ClientRequests } from "./client-requests";
import { chooseClient } from "./clients";
import { discover } from "./discovery";
import { Enterprise } from "./enterprise";
import { oauthFinding, remedyOf, unusable } from "./failures";
import { IdentityProvider } from "./identity-provider";
import { decodeJwt } from "./jwt";
import {
  authorizationServerOf,
  wantsScope,
  type AuthFinding,
  type Challenge,
  type CredentialStore,
  type Grant,
  type KnownClient,
  type Redeemable,
  type SignInFront,
  type SignInTerms,
  type Tokens,
} from "./model";
import { sharedParameters } from "./parameters";
import { isFinal, Refused, tokenRejected } from "./refusals";
import { OAuthRequests } from "./requests";

export { OAuthRequests };

/** Signing in, refreshing and revoking. This module brings in the SDK, so it is loaded on demand. */
export class OAuthFlow {
  private isRenewal = false;

  constructor(
    private readonly requests: OAuthRequests,
    private readonly credentials: CredentialStore,
  ) {}

  async signIn(challenge: Challenge, front: SignInFront | undefined): Promise<void> {
    const { requests, credentials } = this;
    const { settings } = requests;
    noteOddChallenge(requests, challenge);
    const asked = readChallenge(challenge);
    const found = await discover(requests, challenge.serverUrl, asked.resourceMetadata);
    const { metadata } = found;
    credentials.show({ authorizationServer: authorizationServerOf(found), presented: undefined });
    // An enterprise's user is sent to the identity provider, and never to this authorization server.
    const visit = settings.grant === "code" ? front : undefined;
    // An unfit authorization server is found out before a client is registered there.
    if (visit) authorizationEndpoint(settings, found);

    const { grant: before, clients } = credentials.saved();
    const offline = visit && metadata.scopes_supported?.includes("offline_access") ? "offline_access" : undefined;
    const named = asked.scope ?? found.scopes;
    const requested = wantsScope(challenge)
      ? computeScopeUnion(before?.requested, before?.tokens.scope, settings.scopes, asked.scope)
      : (computeScopeUnion(settings.scopes) ?? computeScopeUnion(named, named && offline));

    const needsClient = settings.grant !== "workload" || settings.clientId.trim() || settings.metadataUrl.trim();
    const known = needsClient
      ? await chooseClient(requests, metadata, clients, visit?.redirectUri, requested)
      : undefined;
    // A registration is kept at once. The user's client is tied to an issuer only by working there.
    if (known?.redirectUri) this.remember(known);
    credentials.dpop =
      settings.dpop || asked.needsDpop ? (credentials.dpop ?? (await DpopSession.create())) : undefined;
    const terms = { ...found, serverUrl: challenge.serverUrl, requested, clientId: known?.client.client_id ?? "" };
    if (visit) {
      const bound = { dpop_jkt: credentials.dpop?.thumbprint };
      const form = await authorize(requests, terms, visit, bound).catch((error: unknown) => {
        // An issuer that has forgotten a client says so on its own page, and never redirects.
        if (known && clients.includes(known) && !before?.tokens.refresh_token) this.forgetRegistration(terms);
        throw error;
      });
      const tokens = await this.redeem(terms, { form });
      if (!tokens.refresh_token) noteMissingRefreshToken(requests, requested);
    } else if (settings.grant === "enterprise") {
      const enterprise = new Enterprise(requests, credentials);
      await this.redeem(terms, await enterprise[wantsScope(challenge) ? "stepUp" : "signIn"](terms, front));
    } else {
      requests.begin("token");
      const form = settings.grant === "workload" ? this.workloadGrant(terms) : { grant_type: "client_credentials" };
      await this.redeem(terms, { form: { ...form, ...(requested && { scope: requested }) } });
    }
    if (known) this.remember(known);
  }

  /** A refresh token or an identity that is refused for good is dropped. */
  async refresh(grant: Grant): Promise<void> {
    const { refresh_token = "" } = grant.tokens;
    this.isRenewal = true;
    try {
      if (grant.identity) {
        await this.redeem(grant, await new Enterprise(this.requests, this.credentials).renew(grant, grant.identity));
        return;
      }
      this.requests.begin("refresh");
      const tokens = await this.renewTokens(grant, refresh_token);
      this.accept(grant, { ...tokens, refresh_token: tokens.refresh_token ?? refresh_token });
    } catch (error) {
      if (isFinal(error) && this.credentials.saved().grant?.tokens === grant.tokens) {
        const tokens = { ...grant.tokens, refresh_token: undefined };
        this.credentials.save({ grant: { ...grant, tokens, identity: undefined } });
      }
      throw error;
    }
  }

  /** One party's refusal does not spare the other's tokens. */
  async revoke(grant: Grant): Promise<void> {
    const { identity } = grant;
    const atProvider = async () => identity && new IdentityProvider(this.requests, identity).revoke(identity);
    await this.revokeTokens(grant).catch(async (error: unknown) => {
      const reached = { ...this.requests.progress };
      await atProvider().catch(() => {});
      Object.assign(this.requests.progress, reached);
      throw error;
    });
    await atProvider();
  }

  private async revokeTokens(grant: Grant): Promise<void> {
    const url = grant.metadata.revocation_endpoint;
    if (!url) return;
    this.requests.begin("revocation");
    const client = new ClientRequests(this.requests, grant, this.credentials.saved().clients);
    for (const hint of ["refresh_token", "access_token"] as const) {
      const token = grant.tokens[hint];
      if (!token) continue;
      await client.post(url, new URLSearchParams({ token, token_type_hint: hint })).catch((error: unknown) => {
        // Self-contained access tokens often cannot be revoked, and others have gone with their refresh token.
        const code = error instanceof Refused ? error.refusal.code : undefined;
        if (code !== "unsupported_token_type" && code !== "invalid_token") throw error;
      });
    }
  }

  /** Fails with what may be wrong with a new token that the server refuses. */
  async explainRejection(grant: Grant, challenge: Challenge): Promise<void> {
    this.requests.begin("token");
    throw tokenRejected(this.requests, grant, readChallenge(challenge).reason).at(challenge.seq);
  }

  /** Whatever an operation threw, as a finding that points at its request. */
  explain(error: unknown): AuthFinding {
    const { step, seq, provider } = this.requests.progress;
    const failure = error instanceof Failure ? error : unusable(step, error);
    const { finding } = failure.finding.evidence.length > 0 ? failure : failure.at(seq);
    // Refresh tokens end in the ordinary course of things, and a sign-in follows.
    const severity = this.isRenewal && isFinal(error) ? "warning" : "error";
    const remedy = remedyOf(failure);
    if (!provider || error instanceof Refused) return { ...finding, severity, remedy };
    const message = `The sign-in stopped at the identity provider ${provider}. ${finding.message}`;
    // That setting is the other party's.
    const isMisplaced = remedy?.kind === "setting" && remedy.name === "tokenEndpoint";
    return { ...finding, message, severity, remedy: isMisplaced ? undefined : remedy };
  }

  private workloadGrant(terms: SignInTerms) {
    const assertion = workloadAssertion(this.requests, terms);
    this.credentials.show({ presented: { "Workload token": decodeJwt(assertion) } });
    return jwtBearer(assertion);
  }

  private async redeem(terms: SignInTerms, { form, scope, identity }: Redeemable): Promise<Tokens> {
    this.requests.begin("token");
    const tokens = await this.requestTokens(terms, form);
    this.accept({ ...terms, identity }, { ...tokens, scope: tokens.scope ?? scope });
    return tokens;
  }

  private async requestTokens(terms: SignInTerms, own: Record<string, string>): Promise<Tokens> {
    const { requests, credentials } = this;
    const form = new URLSearchParams([...Object.entries(own), ...sharedParameters(requests.settings, terms)]);
    const client = new ClientRequests(requests, terms, credentials.saved().clients, credentials.dpop);
    try {
      return readTokens(
        requests,
        await client.post(terms.metadata.token_endpoint, form, "access_token"),
        terms.requested,
      );
    } catch (error) {
      if (error instanceof Refused && isAboutClient(error.refusal)) this.forgetRegistration(terms);
      throw error;
    }
  }

  /** The scope is optional here. Some providers refuse it, and Entra can want it. */
  private async renewTokens(grant: Grant, refresh_token: string): Promise<Tokens> {
    const form = { grant_type: "refresh_token", refresh_token };
    try {
      return await this.requestTokens(grant, form);
    } catch (error) {
      const code = error instanceof Refused ? error.refusal.code : undefined;
      if (!grant.requested || (code !== "invalid_request" && code !== "invalid_scope")) throw error;
      const tokens = await this.requestTokens(grant, { ...form, scope: grant.requested });
      const message = `The authorization server refuses a refresh with ${code} unless it names the scopes again.`;
      this.requests.note(
        oauthFinding("oauth/refresh-scope", message, "Loupe sent them. Clients that do not must sign in anew."),
      );
      return tokens;
    }
  }

  private remember(known: KnownClient) {
    const others = this.credentials
      .saved()
      .clients.filter(({ issuer, client }) => issuer !== known.issuer || client.client_id !== known.client.client_id);
    this.credentials.save({ clients: [...others, known] });
  }

  /** The next sign-in then makes another. */
  private forgetRegistration({ clientId }: SignInTerms) {
    const { clients } = this.credentials.saved();
    this.credentials.save({
      clients: clients.filter(({ redirectUri, client }) => !redirectUri || client.client_id !== clientId),
    });
  }

  private accept(terms: Omit<Grant, "tokens">, tokens: Tokens) {
    this.requests.signal.throwIfAborted();
    // Some providers say 0 for a token that does not expire.
    const expiresAt = tokens.expires_in ? Date.now() + tokens.expires_in * 1000 : undefined;
    this.credentials.save({ grant: { ...terms, tokens, expiresAt } });
  }
}
