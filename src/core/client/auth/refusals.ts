import { isAboutClient, isTransient, type OAuthRefusal } from "./answers";
import { assertionAdvice, providerAdvice } from "./assertion-advice";
import { offer } from "./exceptions";
import { oauthFailure, oauthFinding, set, SignInFailure, type Advice } from "./failures";
import { audiencesOf, decodeJwt } from "./jwt";
import { authorizationServerOf, type Grant, type Remedy, type SignInTerms } from "./model";
import { SIGN_IN_STEPS, type SignInStep } from "./step-names";
import type { AuthMethod } from "../settings/oauth";
import { extraParameters, sharedParameters } from "./parameters";
import type { OAuthRequests } from "./requests";

/** How the client proved itself, and what it asked, in a request to the token or revocation endpoint. */
type Proof = { method: AuthMethod; hasSecret: boolean; form: URLSearchParams };

const audience = ({ resource }: SignInTerms): Remedy => ({ kind: "parameter", name: "audience", value: resource });
const omitResource = (fix: string, terms: SignInTerms) =>
  offer(fix, { kind: "omit-resource", value: authorizationServerOf(terms) });

/** A refusal, with the way on. `party` names who refused, where more than one could have. */
export class Refused extends SignInFailure {
  constructor(
    step: SignInStep,
    readonly refusal: OAuthRefusal,
    [fix, remedy]: Advice,
    party?: string,
  ) {
    const { status, code, description } = refusal;
    const how = code ? `${code}${status === 200 ? ", in an answer with status 200" : ""}` : status && `HTTP ${status}`;
    const why = description && description !== code ? `: ${description}` : ".";
    const request = `${SIGN_IN_STEPS[step]} request`;
    const refused = party ? `${party} refused the ${request}` : `${request} was refused`;
    const message = `The ${refused} with ${how ?? "no code"}${why}`;
    super(oauthFinding("oauth/refused", message, fix, remedy));
  }
}

/** Whether asking again would be refused again. */
export const isFinal = (error: unknown): boolean => error instanceof Refused && !isTransient(error.refusal);

const TRY_LATER: Advice = ["The authorization server is in trouble. Try again later, or look in its log."];
const COMPARE: Advice = ["Compare the request in the log with what the authorization server expects."];

export function registrationRefused(refusal: OAuthRefusal, redirectUri: string): Refused {
  const advice: Advice =
    refusal.code === "invalid_redirect_uri"
      ? [`Make it accept the redirect URI ${redirectUri}, or use one that it accepts.`, set("redirectUri")]
      : [
          `Register a client there yourself, with the redirect URI ${redirectUri}, and give Loupe its id.`,
          set("clientId"),
        ];
  return new Refused("registration", refusal, advice);
}

export function requestRefused(
  requests: OAuthRequests,
  refusal: OAuthRefusal,
  terms: SignInTerms,
  proof?: Proof,
): Refused {
  const { step, provider } = requests;
  if (provider) {
    const advice = providerAdvice(requests, refusal, terms, proof?.form);
    return new Refused(step, refusal, advice, `identity provider ${provider}`);
  }
  if (step === "revocation") return new Refused(step, refusal, COMPARE);
  const assertion = proof?.form.get("assertion");
  if (!assertion) return new Refused(step, refusal, advise(requests, refusal, terms, proof));
  const advice = assertionAdvice(requests, refusal, terms, assertion) ?? advise(requests, refusal, terms, proof);
  return new Refused(step, refusal, advice, `authorization server ${authorizationServerOf(terms)}`);
}

/** Providers give one cause many codes, so the parameter that a refusal names counts as much as its code. */
function advise(requests: OAuthRequests, refusal: OAuthRefusal, terms: SignInTerms, proof: Proof | undefined): Advice {
  const { step, settings, route } = requests;
  const { code = "", description = "" } = refusal;
  const said = `${code} ${description}`;
  const sent = sharedParameters(settings, terms);
  const badTarget = code === "invalid_target" || code === "invalid_resource";
  const makeKnown = `Make the authorization server accept ${terms.resource} as a resource.`;

  if (code === "invalid_scope") return scopeAdvice(requests, terms);
  if (sent.has("resource") && (/\bresource\b(?![ -]owner)/i.test(description) || description.includes(terms.resource)))
    return omitResource(makeKnown, terms);
  if (!sent.has("audience") && /audience/i.test(said))
    return ["Send an audience: the identifier of this server's API there, which is often its URL.", audience(terms)];
  if (badTarget && sent.has("resource")) return omitResource(makeKnown, terms);
  const [extra] = [...extraParameters(settings)].find((pair) => pair.some((word) => quotes(description, word))) ?? [];
  if (extra) return [`Check the extra parameter ${extra}.`];
  if (badTarget) return ["It may want the resource parameter after all. Withdraw the exception that leaves it out."];
  if (isTransient(refusal)) return TRY_LATER;
  if (route === "direct" && proof && /cross-origin|browser|\borigin\b/i.test(description))
    return ["Register the client for a single-page app, or connect through the bridge.", { kind: "bridge" }];
  if (isAboutClient(refusal)) return clientAdvice(requests, terms, proof);
  if (step === "refresh") return ["The refresh token is spent, expired or revoked. Sign in again."];
  if (/redirect/i.test(said))
    return ["Register Loupe's redirect URI, or use one that is registered.", set("redirectUri")];
  if (/\bscopes?\b/i.test(description)) return scopeAdvice(requests, terms);
  if (/^(access_denied|(consent|login|interaction)_required)$/.test(code))
    return ["Sign in again, and allow the access."];
  if (code === "unauthorized_client") return ["Allow this client the grant, or use another client.", set("clientId")];
  if (!isVague(description)) return ["Mend what the provider names, in its settings for this client."];
  if (sent.has("resource"))
    return omitResource(`Some providers answer this way to a resource that they do not know. ${makeKnown}`, terms);
  return code === "invalid_grant" ? ["The code is spent or expired. Sign in again."] : COMPARE;
}

/** Says no more than that something in the request is wrong. */
const isVague = (description: string) =>
  !description.includes(" ") || /\b(invalid|not valid|bad|malformed|unsupported|unknown|expired)\b/i.test(description);

const quotes = (text: string, word: string) => text.split(/[\s"'`,()]+|[.:](?=\s|$)/).includes(word);

function scopeAdvice({ settings }: OAuthRequests, { requested = "" }: SignInTerms): Advice {
  const others = requested.split(" ").filter((scope) => scope !== "offline_access");
  if (settings.scopes.trim() || others.join(" ") === requested || others.length === 0)
    return [`Ask for scopes that this client may have. Loupe asked for ${requested || "none"}.`, set("scopes")];
  return ["Try without offline_access. There may then be no refresh token.", set("scopes", others.join(" "))];
}

function clientAdvice({ settings }: OAuthRequests, { clientId }: SignInTerms, proof: Proof | undefined): Advice {
  if (!clientId) return ["It wants a client as well. Register one there, and give Loupe its id.", set("clientId")];
  const isOwn = clientId === settings.clientId.trim();
  if (!isOwn && !proof?.hasSecret && clientId.startsWith("https://"))
    return [`Check that it can fetch ${clientId}, and allows it. Or register a client there.`, set("clientId")];
  if (proof?.hasSecret && !settings.authMethod) {
    const { method } = proof;
    const other = method === "client_secret_post" ? "client_secret_basic" : "client_secret_post";
    const fix = `Check the client's id and secret; a public client has no secret. If they are right, try ${other} in place of ${method}.`;
    return [fix, set("authMethod", other)];
  }
  if (!isOwn) return ["Sign in again, which registers anew. Or register a client there yourself.", set("clientId")];
  if (!proof) return ["Check the client id.", set("clientId")];
  if (settings.privateKey.trim()) return ["Check the client id, and that the provider has the matching public key."];
  if (!settings.clientSecret) return ["Check the client id. If the client has a secret, give it.", set("clientSecret")];
  return ["Check the client's id, secret and authentication method.", set("clientSecret")];
}

/** Why the user may never come back from the sign-in page, where some providers show a refusal and stay. */
export const noRedirectAdvice = (fix: string, { settings }: OAuthRequests, terms: SignInTerms): Advice =>
  sharedParameters(settings, terms).has("resource")
    ? omitResource(`${fix} If the provider's page refused the resource, make it accept ${terms.resource}.`, terms)
    : [fix];

/** The authorization server issued a token, and the MCP server will not have it. */
export function tokenRejected({ settings }: OAuthRequests, grant: Grant, reason: string | undefined) {
  const jwt = decodeJwt(grant.tokens.access_token);
  const audiences = audiencesOf(grant.tokens.access_token);
  const fact = jwt ? `Its audience is ${audiences.join(", ") || "not stated"}.` : "It is opaque, or encrypted.";
  const message = `The server refused the token that ${grant.metadata.issuer} has just issued${reason ? ` (${reason})` : ""}. ${fact}`;
  const check = "Check the issuer, audience and scopes that the server expects. Its own log may say more.";
  if (audiences.includes(grant.resource) || extraParameters(settings).has("audience"))
    return oauthFailure("oauth/token-rejected", message, check);
  const fix = `Some providers, such as Auth0, ignore resource and want the API's identifier as audience. ${check}`;
  return oauthFailure("oauth/token-rejected", message, fix, audience(grant));
}
