/** Each step's name, which is also the `purpose` of its requests in the trace. They are listed in their order. */
export const SIGN_IN_STEPS = {
  resource: "resource metadata",
  issuer: "authorization server metadata",
  registration: "client registration",
  provider: "identity provider metadata",
  authorization: "authorization",
  identity: "ID token",
  exchange: "token exchange",
  token: "token",
  refresh: "token refresh",
  revocation: "token revocation",
} as const;

export type SignInStep = keyof typeof SIGN_IN_STEPS;
