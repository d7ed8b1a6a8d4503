import { createHash, randomUUID } from "node:crypto";
import { listen } from "../support/listen";
import { allowCors, json, openStream, reply, startMock } from "./mock";

const encode = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");
export const claimsOf = (jwt) => JSON.parse(Buffer.from(jwt.split(".")[1], "base64url").toString());
const sha256 = (text) => createHash("sha256").update(text).digest("base64url");

const OAUTH_TOOLS = ["read", "write"].map((name) => ({ name, inputSchema: { type: "object" } }));

/** An authorization server that approves everyone at once. `noCors` matches "METHOD /path". */
async function startIssuer({
  issuerPath = "",
  metadataPath = "/.well-known/oauth-authorization-server",
  metadata,
  answer,
  noCors,
  secret,
}) {
  const received = [];
  const [codes, tokens, refreshTokens] = [new Map(), new Map(), new Map()];

  function issue(res, { scope, resource }, dpop, refreshable) {
    const access_token = `${encode({ alg: "none" })}.${encode({ sub: "ada", aud: resource, jti: randomUUID() })}.TOKEN-MARK`;
    const refresh_token = refreshable ? `REFRESH-MARK-${randomUUID()}` : undefined;
    tokens.set(access_token, { scope: scope ?? "", dpop });
    if (refreshable) refreshTokens.set(refresh_token, { scope, resource });
    json(res, { access_token, refresh_token, token_type: dpop ? "DPoP" : "Bearer", expires_in: 3600, scope });
  }

  function token(res, form, headers) {
    const refuse = (error) => json(res, { error }, 400);
    const given = atob(headers.authorization?.slice(6) ?? "").split(":")[1] ?? form.client_secret;
    if (secret && given !== secret) return refuse("invalid_client");
    if (!form.resource) return refuse("invalid_target");
    if (form.grant_type === "client_credentials") return issue(res, form, headers.dpop, false);
    const renewed = refreshTokens.get(form.refresh_token);
    if (renewed) return issue(res, renewed, headers.dpop, false);
    const asked = codes.get(form.code);
    codes.delete(form.code);
    if (!asked || asked.code_challenge !== sha256(form.code_verifier)) return refuse("invalid_grant");
    return issue(res, asked, headers.dpop, true);
  }

  const server = await listen(async (req, res) => {
    const { pathname: path, searchParams } = new URL(req.url, server.url);
    if (!noCors?.test(`${req.method} ${path}`)) allowCors(req, res);
    if (req.method === "OPTIONS") return res.writeHead(204).end();
    const body = Buffer.concat(await req.toArray()).toString();
    const form = Object.fromEntries(req.method === "GET" ? searchParams : new URLSearchParams(body));
    received.push({ path, form, body, headers: req.headers });
    if (path === metadataPath) {
      return json(res, {
        issuer,
        authorization_endpoint: `${server.url}/authorize`,
        token_endpoint: `${server.url}/token`,
        registration_endpoint: `${server.url}/register`,
        revocation_endpoint: `${server.url}/revoke`,
        response_types_supported: ["code"],
        code_challenge_methods_supported: ["S256"],
        token_endpoint_auth_methods_supported: [secret ? "client_secret_basic" : "none"],
        authorization_response_iss_parameter_supported: true,
        ...metadata,
      });
    }
    if (path === "/authorize") {
      const code = `CODE-MARK-${randomUUID()}`;
      codes.set(code, form);
      const query = new URLSearchParams({ code, state: form.state, iss: issuer, ...answer });
      return res
        .writeHead(302, { location: `${form.redirect_uri}?${query}`, "cross-origin-opener-policy": "same-origin" })
        .end();
    }
    if (req.method !== "POST") return res.writeHead(404).end();
    if (path === "/register")
      return json(res, { ...JSON.parse(body), client_id: "registered", client_secret: secret }, 201);
    if (path === "/token") return token(res, form, req.headers);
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

/** An MCP server that wants a token for which `check` gives `{scope}`. Its tool "write" needs the scope "write". */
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
  } = {},
) {
  let send;
  const server = await startMock({
    tools: OAUTH_TOOLS,
    async intercept({ res, verb, path, headers, params, id, method }) {
      if (noCors?.test(`${verb} ${path}`)) res.removeHeader("access-control-allow-origin");
      if (hideChallenge) res.removeHeader("access-control-expose-headers");
      if (verb === "OPTIONS") return false;
      if (path === resourcePath)
        return json(res, {
          resource: resource ?? server.url,
          authorization_servers: [issuer],
          scopes_supported: ["read"],
        });
      if (path !== "/mcp") return res.writeHead(404).end();
      if (sse && verb === "POST" && !send) return res.writeHead(405).end();

      const where = named ? `, resource_metadata="${new URL(resourcePath, server.url)}"` : "";
      const refuse = (status, challenge) => res.writeHead(status, { "www-authenticate": challenge + where }).end();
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

/** A protected MCP server and its authorization server, on two origins. */
export async function startOAuth(options = {}) {
  const as = await startIssuer(options);
  const mcp = await startProtected(as.issuer, (token) => as.tokens.get(token), options);
  return { url: mcp.url, mcp, as, stop: () => Promise.all([mcp.stop(), as.stop()]) };
}
