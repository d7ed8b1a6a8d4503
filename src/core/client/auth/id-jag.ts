import { clip } from "../../base/format";
import { sameButForSlash } from "../../base/web-url";
import { asString, at } from "../../json/value";
import { fieldsWith } from "./answers";
import { isMeantFor, statedAudience } from "./assertions";
import { oauthFailure } from "./failures";
import { claimOf, decodeJwt } from "./jwt";
import type { SignInTerms } from "./model";
import type { OAuthRequests, OAuthResponse } from "./requests";

const TOKEN_TYPE = "urn:ietf:params:oauth:token-type:id-jag";
const JWT_TYPE = "oauth-id-jag+jwt";

/** An identity provider's leave for one user and client to reach one server, and the scopes that it allows. */
export type IdJag = { assertion: string; scope?: string };

/** The token exchange (RFC 8693) that asks for an ID-JAG. */
export const idJagRequest = (idToken: string, { metadata, resource, requested }: SignInTerms) => ({
  grant_type: "urn:ietf:params:oauth:grant-type:token-exchange",
  requested_token_type: TOKEN_TYPE,
  audience: metadata.issuer,
  resource,
  ...(requested && { scope: requested }),
  subject_token: idToken,
  subject_token_type: "urn:ietf:params:oauth:token-type:id_token",
});

/** A token of another kind, or for another audience, may be good elsewhere. So it is not passed on. */
export function readIdJag(requests: OAuthRequests, answer: OAuthResponse, terms: SignInTerms): IdJag {
  const { fields, value: assertion } = fieldsWith("access_token", "token exchange answer", answer);
  const issued = fields.text("issued_token_type");
  const jwt = decodeJwt(assertion);
  const typ = asString(at(jwt, "header", "typ"))?.replace(/^application\//, "");
  const unfit = (flaw: string, fix: string) =>
    oauthFailure("oauth/bad-id-jag", `${flaw} It was not sent to the authorization server.`, fix);
  if (!jwt || (issued !== TOKEN_TYPE && typ !== JWT_TYPE)) {
    const kind = jwt ? `a token of the type ${clip(issued ?? typ ?? "JWT", 100)}` : "something that is no signed JWT";
    throw unfit(`It issued ${kind} in place of an ID-JAG.`, `It must support the requested_token_type ${TOKEN_TYPE}.`);
  }
  if (!isMeantFor(assertion, terms)) {
    const message = `Its ID-JAG is meant for ${statedAudience(assertion)}.`;
    throw unfit(message, `It must put the audience that was asked for, ${terms.metadata.issuer}, in "aud".`);
  }

  if (issued !== TOKEN_TYPE) fields.odd(`issued_token_type is not ${TOKEN_TYPE}`);
  if (typ !== JWT_TYPE) fields.odd(`the ID-JAG's typ is not ${JWT_TYPE}`);
  for (const name of ["iss", "sub", "client_id", "jti", "exp", "iat"])
    if (at(jwt, "claims", name) === undefined) fields.odd(`the ID-JAG has no ${name}`);
  const resource = claimOf(assertion, "resource");
  if (resource && !sameButForSlash(resource, terms.resource)) fields.odd("the ID-JAG names another resource");
  const scope = fields.text("scope");
  requests.noteOddFields("oauth/odd-token", "identity provider's token exchange answer", "the ID-JAG draft", fields);
  return { assertion, scope };
}
