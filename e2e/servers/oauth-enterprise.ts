import { createPublicKey, generateKeyPairSync, randomUUID, sign, verify } from "node:crypto";
import Provider, { errors } from "oidc-provider";
import { listen } from "../support/listen";
import { claimsOf, startOAuth } from "./oauth";
import { interactions } from "./oauth-oidc";

const EXCHANGE = "urn:ietf:params:oauth:grant-type:token-exchange";
const ID_JAG = "urn:ietf:params:oauth:token-type:id-jag";
export const IDP_SECRET = "IDP-SECRET-MARK";

const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
const encode = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");

/** A JWT that lasts five minutes, unless it has an `exp` of its own. */
export function signJwt(claims, typ = "JWT") {
  const iat = Math.floor(Date.now() / 1000);
  const text = `${encode({ alg: "RS256", typ })}.${encode({ sub: "ada", jti: randomUUID(), iat, exp: iat + 300, ...claims })}`;
  return `${text}.${sign("sha256", Buffer.from(text), privateKey).toString("base64url")}`;
}

function verified(jwt = "") {
  const [, text, signature] = /^(.+)\.(.+)$/.exec(jwt) ?? [];
  const isSigned =
    text && verify("sha256", Buffer.from(text), createPublicKey(privateKey), Buffer.from(signature, "base64url"));
  return isSigned && claimsOf(jwt).exp * 1000 > Date.now() ? claimsOf(jwt) : undefined;
}

/** Options for `startOAuth`: it takes the JWTs of `signJwt` as grants, and quotes one that it refuses. */
export const TAKES_JWTS = {
  on: {
    token({ form, client, refuse, grant }) {
      if (form.grant_type !== "urn:ietf:params:oauth:grant-type:jwt-bearer") return refuse("unsupported_grant_type");
      const claims = verified(form.assertion);
      if (!claims || claims.client_id !== client.id) return refuse("invalid_grant", `Not good: ${form.assertion}`);
      grant({ resource: form.resource, scope: claims.scope ?? form.scope });
      return true;
    },
  },
};

/**
 * A real OpenID provider that has been taught to issue ID-JAGs, and a server whose authorization server takes them.
 * `policy` may be changed at any time: `refusal` is an error code, and `claims`, `typ` and `answer` spoil the ID-JAG.
 */
export async function startEnterprise({
  redirectUri = "http://127.0.0.1/callback",
  idTokenSeconds = 600,
  client,
} = {}) {
  const server = await startOAuth(TAKES_JWTS);
  const policy = {};
  const received = [];
  const idp = await listen((req, res) =>
    req.url.startsWith("/interaction/") ? interactions(provider)(req, res) : provider.callback()(req, res),
  );
  const provider = new Provider(idp.url, {
    clients: [
      {
        client_id: "sso",
        client_secret: IDP_SECRET,
        application_type: "native",
        redirect_uris: [redirectUri],
        grant_types: ["authorization_code", "refresh_token", EXCHANGE],
        ...client,
      },
    ],
    jwks: { keys: [privateKey.export({ format: "jwk" })] },
    cookies: { keys: ["test"] },
    ttl: { IdToken: idTokenSeconds, AccessToken: 600, RefreshToken: 600, Grant: 600, Interaction: 600, Session: 600 },
    rotateRefreshToken: true,
    clientBasedCORS: () => true,
    findAccount: (_, accountId) => ({ accountId, claims: () => ({ sub: accountId }) }),
    renderError: (context, { error }) => void (context.body = error),
    features: { devInteractions: { enabled: false }, revocation: { enabled: true } },
  });
  provider.use(async (context, next) => {
    await next();
    received.push({ path: context.path, ...context.query, ...context.oidc?.body, answer: context.body });
  });
  function exchange(context) {
    const { subject_token, requested_token_type, audience, resource, scope } = context.oidc.params;
    const user = verified(subject_token);
    if (user?.aud !== context.oidc.client.clientId || requested_token_type !== ID_JAG) throw new errors.InvalidGrant();
    if (policy.refusal) throw new errors.CustomOIDCProviderError(policy.refusal, `Not for ${subject_token}`);
    const claims = {
      iss: idp.url,
      sub: user.sub,
      aud: audience,
      resource,
      scope,
      client_id: "loupe",
      ...policy.claims,
    };
    const access_token = signJwt(claims, policy.typ ?? "oauth-id-jag+jwt");
    context.body = { access_token, issued_token_type: ID_JAG, token_type: "N_A", ...policy.answer };
  }
  const parameters = ["subject_token", "subject_token_type", "requested_token_type", "audience", "resource", "scope"];
  provider.registerGrantType(EXCHANGE, exchange, parameters);

  return {
    ...server,
    idp,
    policy,
    received,
    /** What a user would enter. */
    oauth: {
      grant: "enterprise",
      clientId: "loupe",
      idpIssuer: idp.url,
      idpClientId: "sso",
      idpClientSecret: IDP_SECRET,
    },
    idToken: (claims) => signJwt({ iss: idp.url, aud: "sso", ...claims }),
    /** The end of each grant type that the provider has been asked for. */
    grants: () => received.flatMap(({ grant_type }) => grant_type?.split(":").at(-1) ?? []),
    /** Every token that the provider has issued or been given. A JWT's signature stands for it. */
    secrets: () =>
      received
        .flatMap(({ subject_token, answer }) => [
          subject_token,
          answer?.id_token,
          answer?.access_token,
          answer?.refresh_token,
        ])
        .flatMap((token) => token?.split(".").at(-1) ?? [])
        .concat(IDP_SECRET),
    stop: () => Promise.all([server.stop(), idp.stop()]),
  };
}
