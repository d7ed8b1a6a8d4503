import { InvalidArgumentError } from "commander";
import { isLoopback, webUrl } from "../../../core/base/web-url";
import { AUTH_METHODS } from "../../../core/client/settings/oauth";
import { usageError } from "../../terminal/exit";
import {
  choiceFlag,
  Flag,
  group,
  listFlag,
  parsedFlag,
  parseDuration,
  parsePort,
  textFlag,
  toggle,
  type ValuesOf,
} from "./flag";

export const SECRET_VARIABLE = "MCP_LOUPE_CLIENT_SECRET";
export const IDP_SECRET_VARIABLE = "MCP_LOUPE_IDP_CLIENT_SECRET";
export const ID_TOKEN_VARIABLE = "MCP_LOUPE_ID_TOKEN";
export const WORKLOAD_VARIABLE = "MCP_LOUPE_WORKLOAD_TOKEN";

type Parameter = [name: string, value: string];

function collectParameter(text: string, earlier: Parameter[] = []): Parameter[] {
  const [, name, value] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  // The text is not repeated, since it may be a secret.
  if (!name || !value) throw usageError("An --oauth-param lacks its name or value.", "Write it as NAME=VALUE.");
  return [...earlier, [name, value]];
}

/** The URL, if a command can listen there. */
export function parseRedirectUri(text: string): URL | undefined {
  const url = webUrl(text);
  return url?.protocol === "http:" && isLoopback(url) ? url : undefined;
}

function checkRedirectUri(text: string): string {
  if (parseRedirectUri(text)) return text;
  throw new InvalidArgumentError("Give an http URL on this machine, such as http://localhost:8080/callback.");
}

export const OAUTH_FLAGS = {
  ...group("OAuth:", {
    clientId: textFlag("--client-id <ID>", "a pre-registered client"),
    clientSecret: textFlag("--client-secret <SECRET>", `its secret; or set ${SECRET_VARIABLE}`),
    clientKey: textFlag("--client-key <FILE>", "its private key (PKCS #8 PEM), for private_key_jwt"),
    clientKeyAlg: textFlag("--client-key-alg <NAME>", "the algorithm to sign with (default: ES256)"),
    clientMetadata: textFlag("--client-metadata <URL>", "a client metadata document, in place of registering"),
    clientCredentials: toggle("--client-credentials", "sign in as the client itself, without a browser"),
    scope: listFlag("--scope <SCOPES>", "ask for these, not those that the server names (repeatable)"),
    dpop: toggle("--dpop", "bind tokens to a key"),
    clientAuth: choiceFlag("--client-auth <METHOD>", "how the client proves itself", AUTH_METHODS),
    oauthParam: new Flag<Parameter[] | undefined>(
      "--oauth-param <NAME=VALUE>",
      "add a parameter, such as audience (repeatable)",
    ).argParser(collectParameter),
    authorizationServer: textFlag(
      "--authorization-server <URL>",
      "which one to use, if the server lists several or none",
    ),
    authorizationEndpoint: textFlag("--authorization-endpoint <URL>", "use this one, not the discovered one"),
    tokenEndpoint: textFlag("--token-endpoint <URL>", "use this one, not the discovered one"),
  }),
  ...group("Enterprise and workload sign-in:", {
    idp: textFlag("--idp <ISSUER>", "sign in through your organization's identity provider"),
    idpClientId: textFlag("--idp-client-id <ID>", `the client there; a secret goes in ${IDP_SECRET_VARIABLE}`),
    idTokenFile: textFlag("--id-token-file <FILE>", `an ID token, in place of a browser; or set ${ID_TOKEN_VARIABLE}`),
    workloadIdentity: toggle("--workload-identity", `sign in with the JWT in ${WORKLOAD_VARIABLE}`),
    workloadTokenFile: textFlag("--workload-token-file <FILE>", "or with this one, which is read anew each time"),
  }),
  ...group("OAuth exceptions (each gives up a check, and is repeatable):", {
    "assume-pkce": listFlag("--assume-pkce <ISSUER>", "go on with S256, though it does not declare PKCE"),
    "omit-resource": listFlag("--omit-resource <ISSUER>", "send it no resource parameter"),
    "accept-resource": listFlag("--accept-resource <RESOURCE>", "accept this in place of the server's URL"),
    "trust-issuer": listFlag("--trust-issuer <ISSUER>", "let the authorization server call itself this"),
    "allow-missing-iss": listFlag("--allow-missing-iss <ISSUER>", "take its redirect without the promised iss"),
    "allow-http": listFlag("--allow-http <ORIGIN>", "sign in there without https"),
    "reuse-client": listFlag("--reuse-client <ISSUER>", "send it a client that has worked with another"),
  }),
};

/** For the commands that sign in themselves. */
export const BROWSER_FLAGS = group("OAuth:", {
  open: toggle("--no-open", "print the sign-in URL and wait, without opening a browser"),
  callbackPort: parsedFlag("--callback-port <N>", "the port of the redirect URI (default: a free one)", parsePort),
  redirectUri: parsedFlag(
    "--redirect-uri <URL>",
    "as the client is registered: http://localhost:8080/callback",
    checkRedirectUri,
  ),
  signInTimeout: parsedFlag(
    "--sign-in-timeout <TIME>",
    "how long to wait for the browser (default: 2m)",
    parseDuration,
  ),
});

export type OAuthFlags = ValuesOf<typeof OAUTH_FLAGS & typeof BROWSER_FLAGS>;
