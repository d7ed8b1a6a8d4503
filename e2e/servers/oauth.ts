import { createHash, randomUUID } from "node:crypto";
import { listen } from "../support/listen";
import { allowCors, json, openStream, reply, startMock } from "./mock";

const encode = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");
export const claimsOf = (jwt) => JSON.parse(Buffer.from(jwt.split(".")[1], "base64url").toString());
const sha256 = (text) => createHash("sha256").update(text).digest("base64url");

const OAUTH_TOOLS = ["read", "write"].map((name) => ({ name, inputSchema: { type: "object" } }));

const formDecoded = (text) => new URLSearchParams(`_=${text}`).get("_");

/** The client of a token request, and how it proved itself. `raw` is Basic's text before it is form-decoded. */
function clientOf(form, { authorization }) {
  if (!authorization) return { id: form.client_id, secret: form.client_secret, method: "post" };
  const raw = atob(authorization.slice("Basic ".length));
  const [id, secret] = raw.split(":").map(formDecoded);
  return { id, secret, raw, method: "basic" };
}

const PATHS = { authorize: "/authorize", token: "/token", register: "/register", revoke: "/revoke" };

/**
 * An authorization server that approves everyone at once.
 *
 * - `noCors` matches "METHOD /path".
 * - `metadata` and `registration` change those answers. `metadata` may be a function of the origin.
 * - `answer` changes the redirect's query, and `sendTokens(res, tokens, request)` writes the token answer.
 * - `on` has a handler for an endpoint, or for `unknown` paths. It returns something truthy if it has answered.
 * - `audienceOf` gives the audience for what was asked. Without one, the token is opaque.
 */
export async function startIssuer({
  issuerPath = "",
  metadataPath = "/.well-known/oauth-authorization-server",
  metadata,
  registration,
  answer,
  noCors,
  secret,
  paths: ownPaths,
  on = {},
  needsResource = true,
  audienceOf = (asked) => asked.resource,
  sendTokens = (res, body) => json(res, body),
} = {}) {
  const paths = { ...PATHS, ...ownPaths };
  const received = [];
  const codes = new Map();
  const tokens = new Map();
  const refreshTokens = new Map();

  function issue(request, asked, refreshable) {
    const { dpop } = request.headers;
    const { scope } = asked;
    const aud = audienceOf(asked);
    const claims = encode({ sub: "ada", aud, jti: randomUUID() });
    const access_token = aud ? `${encode({ alg: "none" })}.${claims}.TOKEN-MARK` : `TOKEN-MARK-${randomUUID()}`;
    const refresh_token = refreshable ? `REFRESH-MARK-${randomUUID()}` : undefined;
    tokens.set(access_token, { scope: scope ?? "", dpop, aud });
    if (refreshable) refreshTokens.set(refresh_token, asked);
    const body = { access_token, refresh_token, token_type: dpop ? "DPoP" : "Bearer", expires_in: 3600, scope };
    sendTokens(request.res, body, { ...request, asked });
  }

  function token(request) {
    const { form, client, refuse } = request;
    if (secret && client.secret !== secret) return refuse("invalid_client");
    if (needsResource && !form.resource) return refuse("invalid_target");
    if (form.grant_type === "client_credentials") return issue(request, form, false);
    const renewed = refreshTokens.get(form.refresh_token);
    if (renewed) return issue(request, renewed, false);
    const asked = codes.get(form.code);
    codes.delete(form.code);
    if (!asked || asked.code_challenge !== sha256(form.code_verifier)) return refuse("invalid_grant");
    if (asked.redirect_uri !== form.redirect_uri) return refuse("invalid_grant");
    return issue(request, asked, true);
  }

  const document = () => ({
    issuer,
    authorization_endpoint: server.url + paths.authorize,
    token_endpoint: server.url + paths.token,
    registration_endpoint: server.url + paths.register,
    revocation_endpoint: server.url + paths.revoke,
    response_types_supported: ["code"],
    code_challenge_methods_supported: ["S256"],
    token_endpoint_auth_methods_supported: [secret ? "client_secret_basic" : "none"],
    authorization_response_iss_parameter_supported: true,
    ...(typeof metadata === "function" ? metadata(server.url) : metadata),
  });

  function redirect(res, form, members) {
    const iss = document().authorization_response_iss_parameter_supported ? issuer : undefined;
    const all = Object.entries({ ...members, state: form.state, iss, ...answer });
    const location = `${form.redirect_uri}?${new URLSearchParams(all.filter(([, value]) => value !== undefined))}`;
    return res.writeHead(302, { location, "cross-origin-opener-policy": "same-origin" }).end();
  }

  const server = await listen(async (req, res) => {
    const { pathname: path, searchParams } = new URL(req.url, server.url);
    if (!noCors?.test(`${req.method} ${path}`)) allowCors(req, res);
    if (req.method === "OPTIONS") return res.writeHead(204).end();
    const { headers } = req;
    const body = Buffer.concat(await req.toArray()).toString();
    const form = Object.fromEntries(req.method === "GET" ? searchParams : new URLSearchParams(body));
    received.push({ path, form, body, headers });
    if (path === metadataPath) return json(res, document());

    const endpoint = Object.keys(paths).find((name) => paths[name] === path) ?? "unknown";
    const refuse = (error, error_description, status = 400) =>
      endpoint === "authorize"
        ? redirect(res, form, { error, error_description })
        : json(res, { error, error_description }, status);
    const request = { res, path, form, body, headers, refuse, client: clientOf(form, headers) };
    request.grant = (asked) => issue(request, asked, false);
    if (on[endpoint]?.(request)) return undefined;
    if (endpoint === "authorize") {
      const code = `CODE-MARK-${randomUUID()}`;
      codes.set(code, form);
      return redirect(res, form, { code });
    }
    if (req.method !== "POST" || endpoint === "unknown") return res.writeHead(404).end();
    if (endpoint === "register")
      return json(res, { ...JSON.parse(body), client_id: "registered", client_secret: secret, ...registration }, 201);
    if (endpoint === "token") return token(request);
    tokens.delete(form.token);
    refreshTokens.delete(form.token);
    return res.end();
  });
  const issuer = server.url + issuerPath;
  return {
    ...server,
    issuer,
    received,
    tokens,
    refreshTokens,
    asked: (path) => received.filter((request) => request.path === path),
  };
}

/**
 * An MCP server that wants a token for which `check` gives `{scope}`. Its tool "write" needs the scope "write".
 * `resourceMetadata` changes that document, and may be a function of the server's URL and the issuer. `gateway` sees
 * each request first, and `challengeHeaders` makes the headers of a refusal from its challenge.
 */
export async function startProtected(
  issuer,
  check,
  {
    resourcePath = "/.well-known/oauth-protected-resource/mcp",
    named = true,
    hideChallenge,
    resource,
    noCors,
    sse,
    resourceMetadata,
    gateway,
    challengeHeaders = (challenge) => ({ "www-authenticate": challenge }),
  } = {},
) {
  let send;
  const server = await startMock({
    tools: OAUTH_TOOLS,
    async intercept(request) {
      const { res, verb, headers, params, id, method } = request;
      const [path] = request.path.split("?");
      if (noCors?.test(`${verb} ${path}`)) res.removeHeader("access-control-allow-origin");
      if (hideChallenge) res.removeHeader("access-control-expose-headers");
      if (verb === "OPTIONS") return false;
      if (await gateway?.(request)) return true;
      if (path === resourcePath)
        return json(res, {
          resource: resource ?? server.url,
          authorization_servers: [issuer],
          scopes_supported: ["read"],
          ...(typeof resourceMetadata === "function" ? resourceMetadata(server.url, issuer) : resourceMetadata),
        });
      if (path !== "/mcp") return res.writeHead(404).end();
      if (sse && verb === "POST" && !send) return res.writeHead(405).end();

      const where = named ? `, resource_metadata="${new URL(resourcePath, server.url)}"` : "";
      const refuse = (status, challenge) => res.writeHead(status, challengeHeaders(challenge + where)).end();
      const token = await check(headers.authorization?.split(" ")[1]);
      if (!token) return refuse(401, 'Bearer error="invalid_token"');
      if (token.dpop && claimsOf(headers.dpop).nonce !== "fresh") {
        res.setHeader("dpop-nonce", "fresh");
        return refuse(401, 'DPoP error="use_dpop_nonce"');
      }
      if (params?.name === "forbidden" || (params?.name === "write" && !token.scope.includes("write")))
        return refuse(403, 'Bearer error="insufficient_scope", scope="write"');
      if (!sse) return false;
      if (verb === "GET") {
        send = openStream(res);
        res.write("event: endpoint\ndata: /mcp\n\n");
        return true;
      }
      if (method === "initialize")
        send(reply(id, { protocolVersion: "2024-11-05", capabilities: {}, serverInfo: { name: "sse", version: "1" } }));
      return res.writeHead(202).end();
    },
  });
  return server;
}

/** A protected MCP server and its authorization server, on two origins. `accepts` judges a valid token. */
export async function startOAuth(options = {}) {
  const as = await startIssuer(options);
  const { accepts = () => true } = options;
  const check = (token) => as.tokens.has(token) && accepts(as.tokens.get(token), mcp.url) && as.tokens.get(token);
  const mcp = await startProtected(as.issuer, check, options);
  return { url: mcp.url, mcp, as, stop: () => Promise.all([mcp.stop(), as.stop()]) };
}
