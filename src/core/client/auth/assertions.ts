import { sameButForSlash } from "../../base/web-url";
import { oauthFailure } from "./failures";
import { audiencesOf, decodeJwt } from "./jwt";
import { authorizationServerOf, type Discovered, type RemedySetting } from "./model";
import type { OAuthRequests } from "./requests";

/** The token request of RFC 7523, in which a JWT is the grant. */
export const jwtBearer = (assertion: string) => ({
  grant_type: "urn:ietf:params:oauth:grant-type:jwt-bearer",
  assertion,
});

/** RFC 7523 lets a JWT name an authorization server by its issuer or by its token endpoint. */
export function isMeantFor(jwt: string, { metadata: { issuer, token_endpoint } }: Discovered): boolean {
  return audiencesOf(jwt).some((audience) => sameButForSlash(audience, issuer) || audience === token_endpoint);
}

export const statedAudience = (jwt: string): string => audiencesOf(jwt).join(", ") || "no audience";

const GIVEN = { idToken: "ID token", workloadToken: "workload token" } satisfies Partial<Record<RemedySetting, string>>;

/** The JWT that the user has given. A file is read each time, since platforms rotate theirs. */
export function givenToken({ settings, readFile }: OAuthRequests, name: keyof typeof GIVEN): string {
  const { tokenFile } = settings;
  const token = (tokenFile && readFile ? readFile(tokenFile) : settings[name]).trim();
  if (/^[\w.=-]+$/.test(token) && decodeJwt(token)) return token;
  const where = tokenFile && ` in ${tokenFile}`;
  const message = token ? `The ${GIVEN[name]}${where} is not a signed JWT.` : `There is no ${GIVEN[name]}${where}.`;
  const fix = "Give the JWT alone: three parts with dots between them.";
  throw oauthFailure("oauth/no-assertion", message, fix, tokenFile ? undefined : { kind: "setting", name });
}

/** The MCP server names the authorization server, so it could name its own to get a JWT that is good elsewhere. */
export function workloadAssertion(requests: OAuthRequests, found: Discovered): string {
  const token = givenToken(requests, "workloadToken");
  if (isMeantFor(token, found) || requests.settings.authorizationServer.trim()) return token;
  const server = authorizationServerOf(found);
  const message = `The workload token is meant for ${statedAudience(token)}, and not for the authorization server ${server}. It was not sent.`;
  const fix = `Have the platform issue it with the audience ${found.metadata.issuer}. Or choose this authorization server yourself, which can then use the token wherever it is good.`;
  const remedy = { kind: "setting", name: "authorizationServer", value: server } as const;
  throw oauthFailure("oauth/assertion-audience", message, fix, remedy);
}
