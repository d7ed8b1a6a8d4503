import { Authorizer } from "../../../core/client/auth/authorizer";
import type { ServerConfig } from "../../../core/client/settings/config";
import { MASK, maskAddress } from "../../../core/secrets";
import { Trace } from "../../../core/trace/trace";
import { nodeNetwork } from "../../network/network";
import { recordTrace } from "../../record/recorder";
import { EXIT } from "../../terminal/exit";
import { printFindings } from "../../terminal/findings";
import { print, printJsonText } from "../../terminal/print";
import { defineCommand } from "../flags/command";
import { SESSION_FLAGS, targetOperand, type TargetFlags } from "../flags/target";
import { changeLogins, readLogins } from "../logins/file";
import type { Login } from "../logins/format";
import { KeptLogin, loginUrl, mergedSettings } from "../logins/kept";
import { resolveTarget } from "../session/target";

export default defineCommand({
  operands: { target: targetOperand("the server's http(s) URL") },
  flags: SESSION_FLAGS,
  examples: ["logout https://example.com/mcp"],
  json: "`{server, forgotten, revoked, findings}`.",
  exit: { 1: "the tokens could not be revoked" },
  async run({ target }, flags) {
    const config = await resolveTarget(target, flags);
    const url = loginUrl(config);
    const kept = await readLogins();
    const login =
      kept[url] &&
      (await changeLogins((logins) => {
        const latest = logins[url];
        logins[url] = undefined;
        return latest;
      }));
    const failure = login && (await revoke(url, login, config, flags));
    const revoked = !failure && !!login?.grant?.metadata.revocation_endpoint;
    const findings = failure ? [failure.finding] : [];
    printFindings(findings);

    const server = maskAddress(url, MASK);
    const others = Object.keys(kept).map((other) => `\n  ${maskAddress(other, MASK)}`);
    const why = failure ? "could not be revoked" : "cannot be revoked at this authorization server";
    if (flags.json) printJsonText(JSON.stringify({ server, forgotten: !!login, revoked, findings }));
    else if (!login)
      print(`No sign-in is kept for ${server}.`, others.length > 0 ? ` These have one:${others.join("")}` : "");
    else print(`Signed out of ${server}. The tokens ${revoked ? "are revoked" : `are forgotten, but ${why}`}.`);
    return failure ? EXIT.failed : EXIT.ok;
  },
});

/** Only the authorization server is spoken to, so this works when the MCP server has gone. */
function revoke(url: string, login: Login, config: ServerConfig, flags: TargetFlags) {
  const oauth = mergedSettings(login.oauth, config.oauth) ?? login.oauth;
  const trace = new Trace();
  recordTrace(trace, flags.record, { ...config, oauth }, flags.keepSecrets);
  const auth = new Authorizer(trace, { config: { ...config, oauth }, extensions: [], nextId: 1 });
  auth.keeper = new KeptLogin(auth, url, login, oauth);
  auth.use(url, nodeNetwork(config.tls));
  return auth.signOut();
}
