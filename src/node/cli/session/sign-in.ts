import { EXCEPTION_KINDS, needsUser, type OAuthSettings } from "../../../core/client/settings/oauth";
import type { ServerConfig } from "../../../core/client/settings/config";
import { resolveEndpoint } from "../../../core/client/settings/endpoint";
import type { Session } from "../../../core/client/session";
import { parseRedirectUri, SECRET_VARIABLE, type OAuthFlags } from "../flags/oauth";
import { listenForCallback } from "./callback";
import { grantOfFlags } from "./grants";
import { usageError } from "../../terminal/exit";
import { announceFinding, describeRemedy } from "../../terminal/findings";
import type { SessionFlags } from "../flags/target";
import { readInput, readReferenced } from "../files/input";
import { openBrowser } from "../../terminal/open-browser";
import { note } from "../../terminal/print";

const DEFAULT_TIMEOUT_MS = 120_000;

export async function applyOAuthFlags(base: OAuthSettings, flags: OAuthFlags): Promise<OAuthSettings> {
  const { clientId = base.clientId, clientMetadata: metadataUrl = base.metadataUrl, dpop = base.dpop } = flags;
  // A secret belongs to its client: neither the variable nor a config's secret goes out for another.
  const own = clientId === base.clientId ? base : { clientSecret: "", privateKey: "" };
  const fromVariable = flags.clientId === undefined ? undefined : process.env[SECRET_VARIABLE];
  const { oauthParam = [] } = flags;
  const settings: OAuthSettings = {
    ...base,
    ...grantOfFlags(flags),
    clientId,
    clientSecret: flags.clientSecret ?? (fromVariable || own.clientSecret),
    privateKey: flags.clientKey === undefined ? own.privateKey : await readInput(flags.clientKey),
    algorithm: flags.clientKeyAlg ?? base.algorithm,
    metadataUrl,
    scopes: flags.scope?.join(" ") ?? base.scopes,
    dpop,
    authMethod: flags.clientAuth ?? base.authMethod,
    authorizationServer: flags.authorizationServer ?? base.authorizationServer,
    authorizationEndpoint: flags.authorizationEndpoint ?? base.authorizationEndpoint,
    tokenEndpoint: flags.tokenEndpoint ?? base.tokenEndpoint,
    redirectUri: flags.redirectUri ?? base.redirectUri,
    parameters: [...base.parameters.filter(([name]) => !oauthParam.some(([given]) => given === name)), ...oauthParam],
    exceptions: EXCEPTION_KINDS.flatMap((kind) => (flags[kind] ?? []).map((value) => ({ kind, value }))),
  };
  const needsId = (flag: string) => usageError(`${flag} needs a client.`, "Give its id with --client-id.");
  if (flags.clientSecret && !clientId) throw needsId("--client-secret");
  if (flags.clientKey && !clientId && !metadataUrl) throw needsId("--client-key");
  if (flags.clientCredentials && !clientId && !metadataUrl) throw needsId("--client-credentials");
  if (flags.idp !== undefined && !clientId && !metadataUrl)
    throw usageError("--idp needs a client at the server's authorization server too.", "Give its id with --client-id.");
  return settings;
}

export const withoutTerminal = ({ grant }: OAuthSettings): string =>
  `Give --no-open to get the sign-in URL, or use ${grant === "enterprise" ? "--id-token-file" : "--client-credentials"}.`;

/** Not while connecting: a gateway may refuse only `server/discover`, and then no sign-in is needed. */
function explainNoTerminal({ auth, state }: Session, oauth: OAuthSettings) {
  const stops = [auth.state.subscribe(explain), state.subscribe(explain)];
  function explain() {
    if (!auth.state.getState().challenge || state.getState().status === "connecting") return;
    for (const stop of stops) stop();
    note(`There is no terminal to sign in from. ${withoutTerminal(oauth)}`);
  }
}

/** Lets the session sign in through a browser, if somebody is there to do it. */
export async function offerSignIn(session: Session, config: ServerConfig, flags: SessionFlags): Promise<void> {
  const { auth } = session;
  auth.readFile = readReferenced;
  auth.reporter = {
    describe: describeRemedy,
    show(finding) {
      if (!flags.quiet || finding.severity !== "info") announceFinding(finding);
    },
  };
  if (resolveEndpoint(config).kind !== "http" || !needsUser(config.oauth)) return;
  const opens = flags.open !== false;
  if (opens && !process.stderr.isTTY) return explainNoTerminal(session, config.oauth);
  const redirectUri = config.oauth.redirectUri.trim();
  const isUsable = parseRedirectUri(redirectUri) !== undefined;
  auth.front = await listenForCallback({
    redirectUri: isUsable ? redirectUri : undefined,
    port: flags.callbackPort,
    timeoutMs: flags.signInTimeout ?? DEFAULT_TIMEOUT_MS,
    show({ href }) {
      if (redirectUri && !isUsable)
        note(`Loupe cannot listen at the redirect URI ${redirectUri}, so it uses its own. See --redirect-uri.`);
      note("Sign in at ", ["cyan", href]);
      if (opens) openBrowser(href).catch(() => note("No browser could be opened. Open the URL yourself."));
    },
  });
}
