import { OAUTH, type OAuthId } from "../../base/catalogue/oauth";
import { Failure, messageOf } from "../../base/finding";
import { clip } from "../../base/format";
import type { AuthFinding, Remedy, RemedySetting } from "./model";
import { SIGN_IN_STEPS, type SignInStep } from "./step-names";

const MAX_MESSAGE_LENGTH = 800;

/** A failure of a sign-in, with the change that goes on from it. */
export class SignInFailure extends Failure {
  readonly remedy?: Remedy;

  constructor(finding: AuthFinding) {
    super(finding);
    this.remedy = finding.remedy;
  }

  override at(seq: number | undefined): Failure {
    return seq === undefined ? this : new SignInFailure({ ...this.finding, evidence: [seq], remedy: this.remedy });
  }
}

export const remedyOf = (failure: Failure): Remedy | undefined =>
  failure instanceof SignInFailure ? failure.remedy : undefined;

export const oauthFinding = (id: OAuthId, message: string, fix: string, remedy?: Remedy): AuthFinding => ({
  ...OAUTH.finding(id, clip(message, MAX_MESSAGE_LENGTH), fix),
  remedy,
});

export const oauthFailure = (id: OAuthId, message: string, fix: string, remedy?: Remedy): Failure =>
  new SignInFailure(oauthFinding(id, message, fix, remedy));

/** A finding's fix, and the change that goes with it. */
export type Advice = [fix: string, remedy?: Remedy];

export const set = (name: RemedySetting, value?: string): Remedy => ({ kind: "setting", name, value });

const allowOrigin = (what: string) => `Send Access-Control-Allow-Origin on ${what}, or connect through the bridge.`;

/** The URL answers, but not in a way that a page may read. */
export function blocked(step: SignInStep, url: string, seq: number): Failure {
  const message = `The browser does not let this page read ${url}: it answers, but without CORS headers for this page.`;
  const fail = (id: OAuthId, fix: string, more = "") =>
    oauthFailure(id, message + more, fix, { kind: "bridge" }).at(seq);
  if (step === "resource" || step === "issuer" || step === "provider")
    return fail("cors/oauth-metadata", allowOrigin("the metadata URLs"));
  const fix = allowOrigin("that endpoint's preflight and on its answers");
  if (step === "registration")
    return fail(
      "cors/oauth-registration",
      `Enter a pre-registered client id, or the URL of a client metadata document. ${fix}`,
    );
  return fail(
    "cors/oauth-token",
    fix,
    step === "token" ? " Any authorization code is probably spent, so sign in afresh." : "",
  );
}

export const unusable = (step: SignInStep, error: unknown): Failure =>
  oauthFailure(
    "oauth/step-failed",
    `The ${SIGN_IN_STEPS[step]} step failed: ${messageOf(error)}`,
    "See its last request in the log.",
  );

/** A front has given up waiting for the user to come back from the sign-in page. */
export class NoRedirect extends Failure {
  constructor(message: string, fix: string) {
    super(OAUTH.finding("oauth/timeout", message, fix));
  }
}
