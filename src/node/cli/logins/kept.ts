import { isDeepStrictEqual } from "node:util";
import { toFailure } from "../../../core/base/finding";
import type { Authorizer } from "../../../core/client/auth/authorizer";
import { isDpopBound, isRenewable, type Grant, type SignInKeeper } from "../../../core/client/auth/model";
import type { ServerConfig } from "../../../core/client/settings/config";
import { resolveEndpoint } from "../../../core/client/settings/endpoint";
import { DEFAULT_OAUTH, type OAuthSettings } from "../../../core/client/settings/oauth";
import { usageError } from "../../terminal/exit";
import { printFindings } from "../../terminal/findings";
import { note } from "../../terminal/print";
import { changeLogins, readLogins } from "./file";
import type { Login } from "./format";

/** A command that sets one of these otherwise than `login` did wants other tokens. */
const IDENTITY = [
  "grant",
  "clientId",
  "metadataUrl",
  "scopes",
  "dpop",
  "authorizationServer",
  "parameters",
  "idpIssuer",
  "idpClientId",
  "idToken",
  "workloadToken",
  "tokenFile",
];

/** The URL that a server's login is kept under. A server on a socket has none of its own. */
function urlOf(config: ServerConfig): string | undefined {
  const endpoint = resolveEndpoint(config);
  if (endpoint.kind !== "http" || endpoint.socketPath) return undefined;
  return endpoint.headers.some(([name]) => /^authorization$/i.test(name)) ? undefined : endpoint.url;
}

export function loginUrl(config: ServerConfig): string {
  const url = urlOf(config);
  if (url) return url;
  throw usageError("This server has no OAuth sign-in.", "Give an http(s) URL, and no Authorization header.");
}

/** The login's settings with the command's own on top, unless these ask for another sign-in. */
export function mergedSettings(kept: OAuthSettings, own: OAuthSettings): OAuthSettings | undefined {
  const differs = (key: keyof OAuthSettings) =>
    !isDeepStrictEqual(own[key], DEFAULT_OAUTH[key]) && !isDeepStrictEqual(own[key], kept[key]);
  const changes = Object.entries(own).filter(([key]) => differs(key as keyof OAuthSettings));
  if (changes.some(([key]) => IDENTITY.includes(key))) return undefined;
  return { ...kept, ...Object.fromEntries(changes), exceptions: [...kept.exceptions, ...own.exceptions] };
}

const warn = (error: unknown) => printFindings([{ ...toFailure(error).finding, severity: "warning" }]);

/** One server's login, lent to a session. */
export class KeptLogin implements SignInKeeper {
  /** The grant that the file is known to have had. Any other comes from a sign-in of this command. */
  private stored?: Grant;

  constructor(
    private readonly auth: Authorizer,
    private readonly url: string,
    private readonly login: Login,
    readonly settings: OAuthSettings,
  ) {
    this.stored = login.grant;
  }

  read(serverUrl: string) {
    return serverUrl === this.url ? { grant: this.login.grant, clients: this.login.clients } : undefined;
  }

  renew(mine: Grant, refresh: (grant: Grant) => Promise<void>): Promise<void> {
    const { state } = this.auth;
    return changeLogins(async (logins) => {
      const login = this.sameLoginIn(logins[this.url]);
      if (!login?.grant || mine !== this.stored) return refresh(mine);
      const { grant, clients } = login;
      state.setState({ grant, clients });
      this.stored = grant;
      // Another command has refreshed meanwhile, and so has spent the token that this one had.
      const isRenewed = grant.tokens.access_token !== mine.tokens.access_token;
      if (isRenewed && (Date.now() < (grant.expiresAt ?? Infinity) || !isRenewable(grant))) return;
      await refresh(grant).finally(() => {
        login.grant = this.stored = state.getState().grant;
      });
    });
  }

  /** Keeps a sign-in that this command had to make anew, or with more scopes. */
  async keepNewSignIn(): Promise<void> {
    const { grant, clients, attempt } = this.auth.state.getState();
    if (!attempt || !grant || grant === this.stored || isDpopBound(grant)) return;
    await changeLogins((logins) => {
      const login = this.sameLoginIn(logins[this.url]);
      if (login) Object.assign(login, { grant, clients });
    }).catch(warn);
  }

  /** The user may have logged out meanwhile, or in again with other settings. */
  private sameLoginIn(latest: Login | undefined) {
    return isDeepStrictEqual(latest?.oauth, this.login.oauth) ? latest : undefined;
  }
}

/** Gives a session the login of its server, if there is one. An unreadable file does not stop the command. */
export async function lendLogin(auth: Authorizer, config: ServerConfig): Promise<KeptLogin | undefined> {
  const url = urlOf(config);
  const login = url && (await readLogins().catch(warn))?.[url];
  if (!login) return undefined;
  const settings = mergedSettings(login.oauth, config.oauth);
  if (settings) return (auth.keeper = new KeptLogin(auth, url, login, settings));
  note(["dim", "The kept sign-in is not used, since it was made with other OAuth settings."]);
  return undefined;
}
