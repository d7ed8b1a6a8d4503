import type { OAuthClientInformationMixed, OAuthMetadata, OAuthTokens } from "@modelcontextprotocol/client";

/** What the user can set. With all of it blank, everything is discovered. */
export type OAuthSettings = {
  grant: "code" | "client-credentials";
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
};

/** How a front puts a sign-in page before the user. */
export type SignInFront = {
  redirectUri: string;
  /** Shows an http(s) URL, and resolves with the query of the redirect that answers it. */
  authorize(url: URL, signal: AbortSignal): Promise<URLSearchParams>;
  /** Nothing starts until the front calls `signIn`: a connection fails, and a later call waits. */
  needsClick?: boolean;
  /** Where a server's credentials outlive the session. */
  store?: { read(serverUrl: string): Saved | undefined; write(serverUrl: string, saved: Saved): void };
};

/** A 401, or a 403 for want of a scope. */
export type Challenge = { serverUrl: string; status: number; header: string | null; seq: number };

export type Discovered = { resource: string; scopes?: string; metadata: OAuthMetadata };

export type Grant = Discovered & {
  serverUrl: string;
  clientId: string;
  tokens: OAuthTokens;
  /** What was asked for, which a step-up asks for again. */
  requested?: string;
  expiresAt?: number;
};

/** A client that an issuer registered, or the id of one that the user gave for it. */
export type KnownClient = { issuer: string; redirectUri?: string; client: OAuthClientInformationMixed };

export type Saved = { grant?: Grant; clients: KnownClient[] };

/** Each step's name, which is also the `purpose` of its requests in the trace. */
export const STEPS = {
  resource: "resource metadata",
  issuer: "authorization server metadata",
  registration: "client registration",
  authorization: "authorization",
  token: "token",
  refresh: "token refresh",
  revocation: "token revocation",
} as const;

export type Step = keyof typeof STEPS;

export const isDpopBound = ({ tokens }: Grant): boolean => tokens.token_type.toLowerCase() === "dpop";
