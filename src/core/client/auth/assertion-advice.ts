import { isAboutClient, isTransient, type OAuthRefusal } from "./answers";
import { statedAudience } from "./assertions";
import { set, type Advice } from "./failures";
import { audiencesOf, claimOf, expiredAt } from "./jwt";
import type { SignInTerms } from "./model";
import type { OAuthRequests } from "./requests";

function expiryAdvice(what: string, jwt: string, fix: string): Advice | undefined {
  const expiry = expiredAt(jwt);
  return expiry && [`By this machine's clock, the ${what} expired at ${expiry.toISOString()}. ${fix}`];
}

/** The way on when the identity provider refuses. A redirect has no `form`. */
export function providerAdvice(
  { step, route, settings }: OAuthRequests,
  refusal: OAuthRefusal,
  { clientId }: SignInTerms,
  form = new URLSearchParams(),
): Advice {
  const { code, description = "" } = refusal;
  if (isTransient(refusal)) return ["The identity provider is in trouble. Try again later, or look in its log."];
  if (route === "direct" && form.size > 0 && /cross-origin|browser|\borigin\b/i.test(description))
    return ["Let that client be used from this page's origin, or connect through the bridge.", { kind: "bridge" }];
  if (isAboutClient(refusal)) {
    const secret = settings.clientSecret ? "and its secret" : "and give its secret if it has one";
    return [`Check the client ${clientId} at the identity provider, ${secret}.`, set("idpClientSecret")];
  }
  if (form.has("refresh_token")) return ["The sign-in at the identity provider has ended. Sign in again."];
  if (step !== "exchange")
    return [`Check that you may use the client ${clientId} there, and that it has Loupe's redirect URI.`];

  if (code === "unsupported_grant_type" || code === "unauthorized_client")
    return [`Ask its administrator to let the client ${clientId} exchange ID tokens for ID-JAGs.`];
  if (code === "invalid_scope")
    return [`Ask for scopes that its policy allows. Loupe asked for ${form.get("scope") ?? "none"}.`, set("scopes")];
  const idToken = form.get("subject_token") ?? "";
  if (!audiencesOf(idToken).includes(clientId))
    return [`The ID token is meant for ${statedAudience(idToken)}, so exchange it as that client.`, set("idpClientId")];
  const target = `${form.get("resource")} through ${form.get("audience")}`;
  return (
    expiryAdvice("ID token", idToken, "Sign in again, or give a new one.") ?? [
      `The provider's policy may forbid this. Ask its administrator to let you reach ${target}.`,
    ]
  );
}

/** The way on when the authorization server refuses a JWT as a grant. Nothing, if the refusal is about something else. */
export function assertionAdvice(
  { settings }: OAuthRequests,
  { code }: OAuthRefusal,
  { clientId }: SignInTerms,
  jwt: string,
): Advice | undefined {
  if (code === "unsupported_grant_type")
    return ["It does not take a JWT as a grant (RFC 7523). Turn that on there, or sign in another way."];
  if (code !== "invalid_grant") return undefined;
  const [issuer = "its issuer", subject = "its subject", client] = ["iss", "sub", "client_id"].map((name) =>
    claimOf(jwt, name),
  );
  if (settings.grant === "workload") {
    const trust = `Check that it trusts ${issuer}, knows ${subject}, and expects ${statedAudience(jwt)} in "aud".`;
    return expiryAdvice("workload token", jwt, "Give a new one.") ?? [trust];
  }
  if (client && client !== clientId) {
    const fix = `The identity provider issued the ID-JAG to the client ${client}, but Loupe presented it as ${clientId}. Use that client, or have the provider's administrator change it.`;
    return [fix, set("clientId")];
  }
  const trust = `The identity provider allowed this. Check that the authorization server trusts ${issuer}, and knows the user ${subject}.`;
  return expiryAdvice("ID-JAG", jwt, "Check the identity provider's clock.") ?? [trust];
}
