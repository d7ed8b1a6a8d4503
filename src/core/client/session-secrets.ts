import type { KnownSecrets } from "../secrets";
import type { Session } from "./session";
import type { ServerConfig } from "./settings/config";
import { secretsOfSettings } from "./settings/credentials";

/** The credentials of a session: those of its settings and of `earlier` ones, and the tokens of its sign-in. */
export function secretsOfSession({ state, auth }: Session, earlier: Iterable<ServerConfig> = []): KnownSecrets {
  const config = state.getState().client?.context.config;
  const known = secretsOfSettings(config ? [config, ...earlier] : earlier);
  const { tokens, identity } = auth.state.getState().grant ?? {};
  for (const token of [tokens?.access_token, tokens?.refresh_token, identity?.idToken, identity?.refreshToken])
    known.add(token ?? "", "token of the sign-in");
  return known;
}
