import { createPublicKey, generateKeyPairSync, verify } from "node:crypto";
import Provider from "oidc-provider";
import { listen } from "../support/listen";
import { allowCors } from "./mock";
import { claimsOf, startProtected } from "./oauth";

// The provider's own pages load a web font.
const LOGIN_PAGE = `<!doctype html><title>Log in</title><form method="post"><label>User <input name="user"></label><button>Allow</button></form>`;

/** The provider's sign-in page, which lets anybody in. */
export const interactions = (provider) => async (req, res) => {
  const { params } = await provider.interactionDetails(req, res);
  if (req.method === "GET") return res.writeHead(200, { "content-type": "text/html" }).end(LOGIN_PAGE);
  const accountId = new URLSearchParams(Buffer.concat(await req.toArray()).toString()).get("user");
  const grant = new provider.Grant({ accountId, clientId: params.client_id });
  grant.addOIDCScope(params.scope);
  if (params.resource) grant.addResourceScope(params.resource, params.scope);
  return provider.interactionFinished(req, res, { login: { accountId }, consent: { grantId: await grant.save() } });
};

/** A real OpenID provider, and an MCP server that checks the signature and audience of its tokens. */
export async function startOidc() {
  const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const as = await listen((req, res) => {
    if (req.url.startsWith("/interaction/")) return interactions(provider)(req, res);
    // The provider sends no CORS headers from its registration endpoint, so a deployment for browsers adds them.
    if (req.url === "/reg") allowCors(req, res);
    return req.url === "/reg" && req.method === "OPTIONS" ? res.writeHead(204).end() : provider.callback()(req, res);
  });
  const mcp = await startProtected(as.url, (token = "") => {
    const [header, body, signature] = token.split(".");
    const signed =
      signature &&
      verify(
        "sha256",
        Buffer.from(`${header}.${body}`),
        createPublicKey(privateKey),
        Buffer.from(signature, "base64url"),
      );
    return signed && claimsOf(token).aud === mcp.url && claimsOf(token);
  });
  const provider = new Provider(as.url, {
    jwks: { keys: [privateKey.export({ format: "jwk" })] },
    cookies: { keys: ["test"] },
    scopes: ["openid", "offline_access", "read", "write"],
    ttl: { AccessToken: 600, RefreshToken: 600, Grant: 600, Interaction: 600, Session: 600 },
    clientBasedCORS: () => true,
    findAccount: (_, accountId) => ({ accountId, claims: () => ({ sub: accountId }) }),
    renderError: (context, { error, error_description }) => void (context.body = `${error}: ${error_description}`),
    features: {
      devInteractions: { enabled: false },
      registration: { enabled: true },
      revocation: { enabled: true },
      resourceIndicators: { getResourceServerInfo: () => ({ scope: "read write", accessTokenFormat: "jwt" }) },
    },
  });

  return { url: mcp.url, stop: () => Promise.all([mcp.stop(), as.stop()]) };
}
