import { safeUrl, stopUnlessAllowed } from "./exceptions";
import { NoRedirect, oauthFailure, oauthFinding } from "./failures";
import { authorizationServerOf, type Discovered, type SignInFront, type SignInTerms } from "./model";
import type { OAuthSettings } from "../settings/oauth";
import { extraParameters, sharedParameters } from "./parameters";
import { noRedirectAdvice, requestRefused } from "./refusals";
import type { OAuthRequests } from "./requests";

const base64url = (bytes: Uint8Array) =>
  btoa(String.fromCharCode(...bytes))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");

/** Where the user signs in, if the authorization server is fit for that. */
export function authorizationEndpoint(settings: OAuthSettings, found: Discovered): URL {
  const { authorization_endpoint: endpoint, code_challenge_methods_supported: methods } = found.metadata;
  const issuer = authorizationServerOf(found);
  if (!endpoint) {
    const message = `The metadata of ${issuer} has no authorization_endpoint.`;
    const fix = "Add it, give Loupe the endpoints, or use the client credentials grant.";
    throw oauthFailure("oauth/bad-metadata", message, fix, { kind: "setting", name: "tokenEndpoint" });
  }
  if (!methods?.includes("S256")) {
    const message = `${issuer} does not declare PKCE with S256, so an MCP client must stop.`;
    const fix = 'Support it, and list "S256" in code_challenge_methods_supported.';
    stopUnlessAllowed(settings, { kind: "assume-pkce", value: issuer }, { id: "oauth/no-pkce", message, fix });
  }
  return safeUrl(settings, "authorization_endpoint", endpoint);
}

/** Sends the user to the sign-in page. Gives the parameters of the token request that redeems the code. */
export async function authorize(
  requests: OAuthRequests,
  terms: SignInTerms,
  front: SignInFront,
  more: Record<string, string | undefined>,
) {
  requests.begin("authorization");
  const url = authorizationEndpoint(requests.settings, terms);
  const state = crypto.randomUUID();
  const verifier = base64url(crypto.getRandomValues(new Uint8Array(32)));
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(verifier));
  const own = {
    response_type: "code",
    client_id: terms.clientId,
    code_challenge: base64url(new Uint8Array(digest)),
    code_challenge_method: "S256",
    redirect_uri: front.redirectUri,
    state,
    scope: terms.requested,
    ...more,
  };
  const shared = sharedParameters(requests.settings, terms);
  for (const name of Object.keys(more)) shared.delete(name);
  for (const name of shared.keys()) url.searchParams.delete(name);
  for (const [name, value] of Object.entries(own)) if (value) url.searchParams.set(name, value);
  for (const [name, value] of shared) url.searchParams.append(name, value);

  const answer = await front.authorize(url, requests.signal).catch((error: unknown) => {
    if (!(error instanceof NoRedirect)) throw error;
    throw oauthFailure("oauth/timeout", error.message, ...noRedirectAdvice(error.finding.fix, requests, terms));
  });
  checkOrigin(requests.settings, answer, state, terms);
  const error = answer.get("error");
  const code = answer.get("code");
  if (error || !code) {
    const description = answer.get("error_description") ?? undefined;
    throw requestRefused(requests, { code: error || undefined, description }, terms);
  }
  return { grant_type: "authorization_code", code, code_verifier: verifier, redirect_uri: front.redirectUri };
}

/** Nothing in an answer is believed, not even an error, until it is known to come from this sign-in and issuer. */
function checkOrigin(settings: OAuthSettings, answer: URLSearchParams, state: string, terms: SignInTerms) {
  if (answer.get("state") !== state)
    throw oauthFailure(
      "oauth/state-mismatch",
      "The redirect does not carry this sign-in's state.",
      'Return "state" unchanged.',
    );
  const { issuer, authorization_response_iss_parameter_supported: promised } = terms.metadata;
  const iss = answer.get("iss");
  if (iss === null ? !promised : iss === issuer) return;
  const message = `The redirect names ${iss || "no issuer"}, but the sign-in began at ${issuer}. Its code was not used.`;
  const authorizationServer = authorizationServerOf(terms);
  stopUnlessAllowed(
    settings,
    iss
      ? { kind: "trust-issuer", value: iss, authorizationServer }
      : { kind: "allow-missing-iss", value: authorizationServer },
    { id: "oauth/iss-mismatch", message, fix: 'Send "iss" exactly as "issuer" is in the metadata.' },
  );
}

/** OpenID Connect lets a provider ignore offline_access without prompt=consent, which others refuse. */
export function noteMissingRefreshToken(requests: OAuthRequests, requested: string | undefined): void {
  if (!requested?.split(" ").includes("offline_access") || extraParameters(requests.settings).has("prompt")) return;
  const message = `Loupe asked the ${requests.party} for offline_access, but got no refresh token.`;
  const fix = "Some OpenID providers issue one only with prompt=consent.";
  const remedy = { kind: "parameter", name: "prompt", value: "consent" } as const;
  requests.note(oauthFinding("oauth/no-refresh-token", message, fix, remedy));
}
