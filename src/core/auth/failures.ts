import { Failure, messageOf, type Finding } from "../finding";
import { clip } from "../format";
import { STEPS, type Step } from "./model";

const allowOrigin = (what: string) => `Send Access-Control-Allow-Origin on ${what}, or connect through the bridge.`;

/** The URL answers, but not in a way that a page may read. */
export function blocked(step: Step, url: string, seq: number): Failure {
  const message = `The browser does not let this page read ${url}: it answers, but without CORS headers for this page.`;
  const fail = (name: string, fix: string, more = "") =>
    new Failure("server", `cors/oauth-${name}`, message + more, fix, [seq]);
  if (step === "resource" || step === "issuer") return fail("metadata", allowOrigin("the metadata URLs"));
  const fix = allowOrigin("that endpoint's preflight and on its answers");
  if (step === "registration")
    return fail("registration", `Enter a pre-registered client id, or the URL of a client metadata document. ${fix}`);
  return fail("token", fix, step === "token" ? " Any authorization code is probably spent, so sign in afresh." : "");
}

export const hiddenChallenge = (seq: number): Finding => ({
  id: "cors/oauth-challenge",
  severity: "warning",
  source: "server",
  message: "The 401 has no WWW-Authenticate header that this page may read, so Loupe tries the well-known locations.",
  fix: "Send the header, and name it in Access-Control-Expose-Headers. Or connect through the bridge.",
  evidence: [seq],
});

export const signInCancelled = (): Failure =>
  new Failure("input", "oauth/cancelled", "The sign-in was cancelled.", "Sign in to go on.");

export const oauthFault = (name: string, message: string, fix: string): Failure =>
  new Failure("server", `oauth/${name}`, clip(message, 600), fix);

export const badSetting = (name: string, message: string, fix: string): Failure =>
  new Failure("input", `oauth/${name}`, message, fix);

const FIXES = new Map([
  ["invalid_client", "Check the client id and secret in the OAuth settings."],
  ["invalid_grant", "The code or refresh token is spent, expired or revoked. Sign in again."],
  ["invalid_scope", "Change the scopes in the OAuth settings."],
  ["invalid_target", "Make the authorization server accept this MCP server's URL as a resource."],
  ["access_denied", "Sign in again, and allow the access."],
]);

export const refused = (step: Step, code: string, description?: string | null): Failure =>
  oauthFault(
    "refused",
    `The ${STEPS[step]} request was refused with ${code}${description && description !== code ? `: ${description}` : "."}`,
    FIXES.get(code) ?? "Compare the request in the log with what the authorization server expects.",
  );

export const unusable = (step: Step, error: unknown): Failure =>
  oauthFault("step-failed", `The ${STEPS[step]} step failed: ${messageOf(error)}`, "See its last request in the log.");
