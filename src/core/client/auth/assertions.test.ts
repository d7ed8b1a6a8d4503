import { expect, test } from "vitest";
import { json } from "../../../../e2e/servers/mock";
import { startOAuth } from "../../../../e2e/servers/oauth";
import { signJwt, startEnterprise, TAKES_JWTS } from "../../../../e2e/servers/oauth-enterprise";
import { callTool, rowsOf, started } from "../../../../e2e/support/session";
import { signInTo } from "../../../../e2e/support/sign-in";
import { readMessage } from "../../trace/messages";
import { directNetwork } from "../../transport/direct";

const OFFLINE = { parameters: [["prompt", "consent"]] };

async function enterprise(oauth = {}, options = {}) {
  const server = await started(startEnterprise(options));
  return signInTo(server, { ...server.oauth, ...oauth });
}

const outcomes = (steps) => steps().map(({ title, outcome }) => `${title}: ${outcome}`);

test("signs in at a real OpenID provider, exchanges its ID token, and gives each party only what is its own", async () => {
  const { status, steps, as, url, received, secrets, auth } = await enterprise({ clientSecret: "OWN-SECRET" });
  expect(status).toBe("connected");
  expect(outcomes(steps).slice(3)).toEqual([
    "client registration: skipped",
    "identity provider metadata: done",
    "authorization: done",
    "ID token: done",
    "token exchange: done",
    "token: done",
  ]);
  expect(received.find(({ path }) => path === "/auth")).not.toHaveProperty("resource");
  expect(received.at(-1)).toMatchObject({ audience: as.issuer, resource: url, scope: "read" });
  expect(as.asked("/authorize")).toEqual([]);
  const idJag = received.at(-1).answer.access_token;
  expect(secrets().filter((secret) => JSON.stringify(as.received).includes(secret))).toEqual([idJag.split(".")[2]]);
  expect(JSON.stringify(auth())).not.toContain(idJag);
  expect(auth().notes).toMatchObject([{ id: "oauth/no-refresh-token", message: /identity provider/ }]);
});

test("renews and steps up without the user, refreshing an ID token that is running out, and revokes it", async () => {
  const { session, as, shown, grants, received } = await enterprise(OFFLINE, { idTokenSeconds: 20 });
  as.tokens.clear();
  for (const tool of ["read", "write"]) expect((await callTool(session, tool)).result).toBeDefined();
  expect(shown).toHaveLength(1);
  const renewal = ["refresh_token", "token-exchange"];
  expect(grants()).toEqual(["authorization_code", "token-exchange", ...renewal, ...renewal]);
  expect(received.at(-1).scope).toBe("read write");
  expect(await session.auth.signOut()).toBeUndefined();
  expect(received.at(-1)).toMatchObject({ path: "/token/revocation", token_type_hint: "refresh_token" });
});

test.each(["read", "write"])("asks the user again for %s once the provider has ended the sign-in", async (tool) => {
  const { session, as, shown, auth } = await enterprise(OFFLINE, { idTokenSeconds: 20 });
  auth().grant.identity.refreshToken = "revoked";
  if (tool === "read") as.tokens.clear();
  expect((await callTool(session, tool)).result).toBeDefined();
  expect(shown).toHaveLength(2);
});

test("each failure names the party that refused, and quotes no token", async () => {
  const server = await started(startEnterprise());
  const { policy, idp, as, idToken } = server;
  const provider = `identity provider ${idp.url}`;
  const issuer = `authorization server ${as.issuer}`;
  const accessToken = { typ: "at+jwt", answer: { issued_token_type: "access_token" } };
  for (const [oauth, spoil, id, party, advice] of [
    [{ idpIssuer: "" }, {}, "no-provider", "identity provider", "issuer URL"],
    [{ idpIssuer: new URL(server.url).origin }, {}, "no-provider", "at the identity provider", "issuer URL"],
    [{ idpClientSecret: "wrong" }, {}, "refused", provider, "client sso at the identity provider"],
    [{ idToken: "Bearer x" }, {}, "no-assertion", "The ID token is not", "three parts"],
    [{ idToken: idToken({ exp: 1 }) }, {}, "refused", provider, "expired at 1970"],
    [{ idToken: idToken({ aud: "mail" }) }, {}, "refused", provider, "meant for mail"],
    [{}, { refusal: "access_denied" }, "refused", provider, "policy"],
    [{}, { refusal: "unsupported_grant_type" }, "refused", provider, "exchange ID tokens"],
    [{}, accessToken, "bad-id-jag", provider, "requested_token_type"],
    [{}, { claims: { aud: "https://other.example" } }, "bad-id-jag", provider, as.issuer],
    [{}, { claims: { client_id: "other" } }, "refused", issuer, "issued the ID-JAG to the client other"],
    [{}, { claims: { exp: 1 } }, "refused", issuer, "provider's clock"],
  ]) {
    Object.assign(policy, { refusal: undefined, claims: undefined, typ: undefined, answer: undefined }, spoil);
    const { failure } = await signInTo(server, { ...server.oauth, idToken: idToken(), ...oauth });
    expect(failure.finding).toMatchObject({
      id: `oauth/${id}`,
      message: expect.stringContaining(party),
      fix: expect.stringContaining(advice),
    });
    expect(JSON.stringify(failure.finding)).not.toContain("eyJ");
    expect(as.asked("/token").length > 0).toBe(party === issuer);
  }
});

test.each([
  ["nonce", { nonce: "replayed" }],
  ["meant for mail", { aud: "mail" }],
  ["another issuer", { iss: "https://other.example" }],
])("an ID token that is not this sign-in's is not exchanged: %s", async (said, claims) => {
  const server = await started(startEnterprise());
  async function fetchSpoiled(url, init) {
    if (url !== `${server.idp.url}/token`) return directNetwork.fetch(url, init);
    const { nonce } = server.received.find(({ path }) => path === "/auth");
    return Response.json({ id_token: server.idToken({ nonce, ...claims }) });
  }
  const { failure } = await signInTo(server, server.oauth, {}, { ...directNetwork, fetch: fetchSpoiled });
  expect(failure.finding).toMatchObject({ id: "oauth/bad-id-token", message: expect.stringContaining(said) });
});

test("a provider that holds its client to client_secret_post gets the secret that way", async () => {
  const server = await started(startEnterprise());
  const token = ({ form, refuse, res, client }) =>
    client.method === "basic"
      ? refuse("invalid_client")
      : json(res, { access_token: signJwt({ aud: form.audience, client_id: "loupe" }, "oauth-id-jag+jwt") });
  const metadata = { token_endpoint_auth_methods_supported: ["client_secret_basic", "client_secret_post"] };
  const strict = await started(startOAuth({ metadata, on: { token } }));
  const { status, auth } = await signInTo(server, {
    ...server.oauth,
    idpIssuer: strict.as.issuer,
    idToken: server.idToken(),
  });
  expect(status).toBe("connected");
  expect(auth().notes[0].message).toMatch(/identity provider's .* issued_token_type.*has no iss/);
});

test("a workload needs no client, and its JWT goes only where it is meant or the user has chosen", async () => {
  const server = await started(startOAuth(TAKES_JWTS));
  const { as, url } = server;
  const workloadToken = signJwt({ aud: ["api://exchange"] });
  const { failure, auth, retry } = await signInTo(server, { grant: "workload", workloadToken });
  expect([failure.finding.id, as.asked("/token")]).toEqual(["oauth/assertion-audience", []]);
  const { name, value } = auth().failed.remedy;
  expect(await retry({ [name]: value })).toBe("connected");
  const grant_type = "urn:ietf:params:oauth:grant-type:jwt-bearer";
  expect(as.asked("/token")[0].form).toEqual({ grant_type, assertion: workloadToken, resource: url, scope: "read" });
  expect(as.asked("/register")).toEqual([]);

  const expired = await signInTo(server, { grant: "workload", workloadToken: signJwt({ aud: as.issuer, exp: 1 }) });
  expect(expired.failure.finding).toMatchObject({
    message: `The authorization server ${as.issuer} refused the token request with invalid_grant: Not good: REDACTED`,
    fix: expect.stringContaining("workload token expired"),
  });
  expect(as.asked("/token")).toHaveLength(2);
});

test.each([
  ["code", []],
  ["client-credentials", ["io.modelcontextprotocol/oauth-client-credentials"]],
  ["enterprise", ["io.modelcontextprotocol/enterprise-managed-authorization"]],
])("the grant %s declares its extension and no other's", async (grant, ids) => {
  const { session } = await signInTo(await started(startOAuth()), { grant }, { protocol: "2025-11-25" });
  const { extensions } = readMessage(rowsOf(session, "initialize")[0].request).params.capabilities;
  expect(Object.keys(extensions).filter((id) => id.includes("auth"))).toEqual(ids);
});
