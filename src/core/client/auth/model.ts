import type { DpopSession } from "@modelcontextprotocol/client";
import { COMMON } from "../../base/catalogue/common";
import type { Failure } from "../../base/finding";
import type { Finding } from "../../base/finding";
import type { JsonObject } from "../../json/value";
import type { Exception } from "../settings/oauth";
import type { SignInStep } from "./step-names";

/** How a front puts a sign-in page before the user. */
export type SignInFront = {
  redirectUri: string;
  /** Shows an http(s) URL, and resolves with the query of the redirect that answers it. */
  authorize(url: URL, signal: AbortSignal): Promise<URLSearchParams>;
  /** Nothing starts until the front calls `signIn`: a connection fails, and a later call waits. */
  needsClick?: boolean;
  /** Where a server's credentials outlive the session. */
  store?: { read(serverUrl: string): SavedSignIn | undefined; write(serverUrl: string, saved: SavedSignIn): void };
};

/** The one change that goes on from a finding. The page makes a button of it, and the command names a flag. */
export type Remedy =
  | { kind: "exception"; exception: Exception }
  /** Without a `value`, only the user knows it. */
  | { kind: "setting"; name: RemedySetting; value?: string }
  | { kind: "parameter"; name: string; value: string }
  | { kind: "bridge" };

export type RemedySetting =
  | "clientId"
  | "clientSecret"
  | "authMethod"
  | "scopes"
  | "redirectUri"
  | "authorizationServer"
  | "tokenEndpoint"
  | "idpIssuer"
  | "idpClientId"
  | "idpClientSecret"
  | "idToken"
  | "workloadToken";

/** A finding of a sign-in in this session. The trace gets it without its remedy, so no file can offer one. */
export type AuthFinding = Finding & { remedy?: Remedy };

/** A 401, or a 403 that a sign-in may mend. */
export type Challenge = {
  serverUrl: string;
  status: number;
  header: string | null;
  /** The header's name, if a gateway has changed it. */
  renamedTo?: string;
  /** It refused the token of a sign-in that has only just ended. */
  rejectsNewToken?: boolean;
  seq: number;
};

export const wantsScope = ({ status, header }: Pick<Challenge, "status" | "header">): boolean =>
  status === 403 && !!header?.includes("insufficient_scope");

/** Sign-ins for one request or connection, so that a server that is never satisfied cannot loop. */
const MAX_SIGN_INS = 3;

/** After one sign-in, only a want of scope is worth another. */
export const isWorthSignIn = (challenge: Challenge, done: number) =>
  done === 0 || (wantsScope(challenge) && done < MAX_SIGN_INS);

/** Gateways that keep WWW-Authenticate for themselves pass it on under a longer name, as x-amzn-remapped-… */
export function challengeHeader(headers: Headers): Pick<Challenge, "header" | "renamedTo"> {
  const header = headers.get("www-authenticate");
  const renamed = [...headers].find(([name]) => name.endsWith("-www-authenticate"));
  return renamed && !header?.includes("resource_metadata") ? { header: renamed[1], renamedTo: renamed[0] } : { header };
}

/** What Loupe uses of an authorization server's metadata (RFC 8414). */
export type Metadata = {
  issuer: string;
  authorization_endpoint?: string;
  token_endpoint: string;
  registration_endpoint?: string;
  revocation_endpoint?: string;
  scopes_supported?: string[];
  grant_types_supported?: string[];
  code_challenge_methods_supported?: string[];
  token_endpoint_auth_methods_supported?: string[];
  client_id_metadata_document_supported?: boolean;
  authorization_response_iss_parameter_supported?: boolean;
};

export type Tokens = {
  access_token: string;
  token_type: string;
  refresh_token?: string;
  id_token?: string;
  scope?: string;
  expires_in?: number;
};

export type OAuthClient = {
  client_id: string;
  client_secret?: string;
  client_secret_expires_at?: number;
  token_endpoint_auth_method?: string;
  scope?: string;
};

export type Discovered = {
  resource: string;
  scopes?: string;
  metadata: Metadata;
  /** The authorization server as the MCP server names it, where its metadata gives another `issuer`. */
  listedAs?: string;
};

/** The URL by which the user and the exceptions know the authorization server. */
export const authorizationServerOf = ({ listedAs, metadata }: Discovered): string => listedAs ?? metadata.issuer;

/** What a sign-in asks for, and of whom. */
export type SignInTerms = Discovered & {
  serverUrl: string;
  clientId: string;
  /** The scopes, which a step-up asks for again. */
  requested?: string;
};

/** An identity provider, and Loupe's client there. */
export type Provider = Pick<SignInTerms, "metadata" | "listedAs" | "clientId">;

/** A user's sign-in at an identity provider. */
export type Identity = Provider & { idToken: string; refreshToken?: string };

/** A token request. An identity provider that had a part in it adds the scopes that it allows, and the user. */
export type Redeemable = { form: Record<string, string>; scope?: string; identity?: Identity };

export type Grant = SignInTerms & { tokens: Tokens; expiresAt?: number; identity?: Identity };

export const isRenewable = (grant: Grant | undefined): boolean => !!(grant?.identity ?? grant?.tokens.refresh_token);

/** A client that an issuer registered, or the id of one that the user gave for it. */
export type KnownClient = { issuer: string; redirectUri?: string; client: OAuthClient };

export type SavedSignIn = { grant?: Grant; clients: KnownClient[] };

/** A sign-in that other processes use too. */
export type SignInKeeper = {
  read(serverUrl: string): SavedSignIn | undefined;
  /** Sees that no two spend one refresh token: it calls `refresh` with the latest grant, or adopts a newer one. */
  renew(grant: Grant, refresh: (latest: Grant) => Promise<void>): Promise<void>;
};

export type AuthState = SavedSignIn & {
  /** Set while the server wants a sign-in. */
  challenge?: Challenge;
  busy: boolean;
  /** The latest sign-in: what led to it, and the page that the user was sent to. */
  attempt?: { challenge: Challenge; since: number; url?: string };
  failed?: { step: SignInStep; failure: Failure; remedy?: Remedy };
  /** What was odd in the latest sign-in and since, but did not stop it. */
  notes: AuthFinding[];
  /** The one that the latest sign-in turned to. */
  authorizationServer?: string;
  /** What the JWTs say that the latest sign-in or renewal presented, by their names. The JWTs are not kept here. */
  presented?: Record<string, JsonObject | undefined>;
};

/** What an operation reads and changes of the session's credentials. */
export type CredentialStore = {
  saved(): SavedSignIn;
  save(change: Partial<SavedSignIn>): void;
  /** What only the user is shown, and no store keeps. */
  show(change: Pick<AuthState, "authorizationServer" | "presented">): void;
  dpop?: DpopSession;
};

/** For a front that has no buttons: it puts each remedy into words, and shows each finding as it comes. */
export type Reporter = { describe(remedy: Remedy): string; show(finding: Finding): void };

export const isDpopBound = ({ tokens }: Grant): boolean => tokens.token_type.toLowerCase() === "dpop";

export const signInCancelled = (): Failure =>
  COMMON.failure("oauth/cancelled", "The sign-in was cancelled.", "Sign in to go on.");
