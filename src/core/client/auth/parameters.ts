import { allows } from "./exceptions";
import { oauthFailure } from "./failures";
import { authorizationServerOf, type SignInTerms } from "./model";
import type { OAuthSettings } from "../settings/oauth";

/** These make a sign-in safe, or have a setting of their own. */
const RESERVED =
  /^(response_type|grant_type|client_(id|secret|assertion(_type)?)|redirect_uri|scope|state|code(_verifier|_challenge(_method)?)?|refresh_token|dpop_jkt|assertion)$/;

/** The user's parameters. One without a value is one whose secret was not saved. */
export function extraParameters({ parameters }: OAuthSettings): URLSearchParams {
  const extra = new URLSearchParams();
  for (const [name, value] of parameters) if (name.trim() && value.trim()) extra.append(name.trim(), value.trim());
  const reserved = [...extra.keys()].find((name) => RESERVED.test(name));
  if (!reserved) return extra;
  const message = `${reserved} cannot be an extra parameter, because Loupe sets it itself.`;
  throw oauthFailure(
    "oauth/reserved-parameter",
    message,
    "Remove it. The client, scopes and redirect URI are set apart.",
  );
}

/** What authorization and token requests carry alike: `resource`, and the user's parameters. */
export function sharedParameters(settings: OAuthSettings, terms: SignInTerms): URLSearchParams {
  const shared = extraParameters(settings);
  const isOmitted = allows(settings, { kind: "omit-resource", value: authorizationServerOf(terms) });
  if (isOmitted || !terms.resource) shared.delete("resource");
  else shared.set("resource", terms.resource);
  return shared;
}
