export const AUTH_METHODS = ["none", "client_secret_basic", "client_secret_post"] as const;
export type AuthMethod = (typeof AUTH_METHODS)[number];

export const GRANTS = ["code", "client-credentials", "enterprise", "workload"] as const;

export const EXCEPTION_KINDS = [
  "assume-pkce",
  "omit-resource",
  "accept-resource",
  "trust-issuer",
  "allow-missing-iss",
  "allow-http",
  "reuse-client",
] as const;

/** The user's leave to go on where the specification says to stop, for one issuer, resource or origin. */
export type Exception = {
  kind: (typeof EXCEPTION_KINDS)[number];
  value: string;
  /** For `trust-issuer`: the only authorization server that may go by that name. */
  authorizationServer?: string;
};

/** What the user can set. With all of it blank, everything is discovered. */
export type OAuthSettings = {
  grant: (typeof GRANTS)[number];
  clientId: string;
  clientSecret: string;
  /** PKCS #8 in PEM, for private_key_jwt, and the algorithm to sign with. */
  privateKey: string;
  algorithm: string;
  /** The URL of a client metadata document. */
  metadataUrl: string;
  /** Asked for in place of those that the server names. */
  scopes: string;
  dpop: boolean;
  authorizationEndpoint: string;
  tokenEndpoint: string;
  /** One of those that the server lists, or the one to use if it lists none. */
  authorizationServer: string;
  /** How the client proves itself. Blank follows the metadata. */
  authMethod: AuthMethod | "";
  /** The command's redirect URI, on loopback. Blank takes a free port. The page has its own. */
  redirectUri: string;
  /** For `enterprise`: the identity provider, Loupe's client there, and an ID token in place of signing in. */
  idpIssuer: string;
  idpClientId: string;
  idpClientSecret: string;
  idToken: string;
  /** For `workload`: the JWT that the platform has issued. */
  workloadToken: string;
  /** A file that holds either token. Only a flag sets it, and only the command reads it. */
  tokenFile: string;
  /** Added to authorization and token requests, such as `audience`. */
  parameters: [name: string, value: string][];
  /** Only a click or a flag adds one: never a link, a trace or a config file. */
  exceptions: Exception[];
};

export const DEFAULT_OAUTH: OAuthSettings = {
  grant: "code",
  clientId: "",
  clientSecret: "",
  privateKey: "",
  algorithm: "ES256",
  metadataUrl: "",
  scopes: "",
  dpop: false,
  authorizationEndpoint: "",
  tokenEndpoint: "",
  authorizationServer: "",
  authMethod: "",
  redirectUri: "",
  idpIssuer: "",
  idpClientId: "",
  idpClientSecret: "",
  idToken: "",
  workloadToken: "",
  tokenFile: "",
  parameters: [],
  exceptions: [],
};

/** Whether somebody has to visit a sign-in page. */
export const needsUser = ({ grant, idToken, tokenFile }: OAuthSettings): boolean =>
  grant === "code" || (grant === "enterprise" && !idToken.trim() && !tokenFile);
