import { COMMON } from "../../../core/base/catalogue/common";
import { isDpopBound, type Grant } from "../../../core/client/auth/model";
import { needsUser, type OAuthSettings } from "../../../core/client/settings/oauth";
import type { Session } from "../../../core/client/session";
import { MASK, maskAddress } from "../../../core/secrets";
import { EXIT, Unreachable, usageError } from "../../terminal/exit";
import { note, print, printJsonText } from "../../terminal/print";
import { defineCommand } from "../flags/command";
import { SESSION_FLAGS, targetOperand } from "../flags/target";
import { changeLogins } from "../logins/file";
import { loginUrl } from "../logins/kept";
import { loginsPath } from "../logins/path";
import { withSession } from "../session/session";
import { withoutTerminal } from "../session/sign-in";
import { resolveTarget } from "../session/target";

const boundToKey = () =>
  usageError("A DPoP sign-in cannot be kept: its key ends with the command.", "Let each command sign in by itself.");

export default defineCommand({
  operands: { target: targetOperand("the server's http(s) URL") },
  flags: SESSION_FLAGS,
  examples: ["login https://example.com/mcp", "login --client-id ID --scope write https://example.com/mcp"],
  notes: [
    "Later commands for exactly this URL use the kept tokens, unless they name another client, grant, authorization server, scopes or extra parameters. Headers and certificates are not kept.",
  ],
  json: "`{server, file, renews}`.",
  async run({ target }, flags) {
    const config = await resolveTarget(target, flags);
    const url = loginUrl(config);
    if (config.oauth.dpop) throw boundToKey();
    // A file that cannot take the sign-in is found out before the user goes through one.
    await changeLogins(() => {});
    const { grant, clients } = await withSession(config, { ...flags, signsInAnew: true }, async (session) => {
      if (!session.auth.state.getState().grant) await signInUnasked(session);
      return session.auth.state.getState();
    });
    if (grant && isDpopBound(grant)) throw boundToKey();
    await changeLogins((logins) => void (logins[url] = { oauth: config.oauth, clients, grant }));

    const server = maskAddress(url, MASK);
    const renews = outlastsToken(config.oauth, grant);
    if (flags.json) printJsonText(JSON.stringify({ server, file: loginsPath(), renews }));
    else print(`Signed in to ${server}. The sign-in is kept in ${loginsPath()}.`);
    if (!renews) note(["yellow", "warning: "], "No refresh token was issued, so it lasts only as long as its token.");
    return EXIT.ok;
  },
});

/** A JWT that was given once runs out, and one in a file is replaced. */
const outlastsToken = (oauth: OAuthSettings, grant: Grant | undefined) =>
  !!(grant?.identity ? grant.identity.refreshToken : grant?.tokens.refresh_token) ||
  oauth.grant === "client-credentials" ||
  oauth.tokenFile !== "";

/** Some servers let anybody connect, and want a token only for some requests. */
async function signInUnasked({ auth, client }: Session) {
  note("The server lets Loupe connect without a sign-in. Looking for its authorization server all the same.");
  const { oauth } = client.context.config;
  if (!auth.front && needsUser(oauth)) {
    const fix = withoutTerminal(oauth);
    throw new Unreachable(COMMON.finding("oauth/cancelled", "There is no terminal to sign in from.", fix));
  }
  const failure = await auth.signIn();
  if (failure) throw new Unreachable(failure.finding);
}
