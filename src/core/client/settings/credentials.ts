import { toBase64 } from "../../base/base64";
import { percentDecoded } from "../../base/text";
import {
  addPairs,
  couldBeAnything,
  findSecrets,
  isSecretSetting,
  KnownSecrets,
  maskAddress,
  maskText,
  secretsInAddress,
} from "../../secrets";
import type { Auth, ServerConfig } from "./config";

/** The values that the user has set as these servers' credentials. */
export function secretsOfSettings(configs: Iterable<ServerConfig>, known = new KnownSecrets()): KnownSecrets {
  for (const { address, auth, headers, env, oauth, meta } of configs) {
    if ("secret" in auth) known.add(auth.secret, "credential");
    if (auth.type === "basic" && auth.secret) known.add(toBase64(`${auth.username}:${auth.secret}`), "credential");
    for (const secret of [oauth.clientSecret, oauth.idpClientSecret]) known.add(secret, "client secret");
    for (const token of [oauth.idToken, oauth.workloadToken]) known.add(token, "credential");
    addPairs(known, [...headers, ...env, ...oauth.parameters.filter(([name, value]) => isSecretSetting(name, value))]);
    for (const value of secretsInAddress(address))
      for (const spelling of [value, percentDecoded(value)]) known.add(spelling, "secret in the address");
    for (const { value, label } of findSecrets(meta)) known.add(value, label);
  }
  return known;
}

/** Those that are set beside the address, and may have been typed into it as well. */
export const credentialsOf = (config: ServerConfig): KnownSecrets => secretsOfSettings([{ ...config, address: "" }]);

/** A trace is read by others, so there any value of the user's that is more than a plain word counts. */
export function addSecretsForTrace(config: ServerConfig, known: KnownSecrets): void {
  secretsOfSettings([config], known);
  for (const [name, value] of [...config.headers, ...config.env])
    if (!couldBeAnything(value)) known.add(value, `value of ${name}`);
}

function authWithoutSecret(auth: Auth): Auth {
  if (auth.type === "none") return auth;
  // Some services take the key as the user name.
  return auth.type === "basic" ? { ...auth, username: maskText(auth.username), secret: "" } : { ...auth, secret: "" };
}

/** Names stay, so that the user sees what to fill in again. Any header's or variable's value may be a credential. */
export function withoutSecrets(config: ServerConfig): ServerConfig {
  const { auth, oauth, tls } = config;
  const known = credentialsOf(config);
  const maskUrl = (url: string) => maskAddress(url, "", known);
  return {
    ...config,
    address: maskUrl(config.address),
    headers: config.headers.map(([name]) => [name, ""]),
    auth: authWithoutSecret(auth),
    oauth: {
      ...oauth,
      clientSecret: "",
      privateKey: "",
      idpIssuer: maskUrl(oauth.idpIssuer),
      idpClientSecret: "",
      idToken: "",
      workloadToken: "",
      parameters: oauth.parameters.map(([name, value]) => [name, isSecretSetting(name, value, known) ? "" : value]),
      authorizationServer: maskUrl(oauth.authorizationServer),
      authorizationEndpoint: maskUrl(oauth.authorizationEndpoint),
      tokenEndpoint: maskUrl(oauth.tokenEndpoint),
    },
    env: config.env.map(([name]) => [name, ""]),
    // One PEM file often holds both a certificate and its key.
    tls: { ...tls, ca: maskText(tls.ca), cert: maskText(tls.cert), key: "" },
    roots: config.roots.map(([uri, name]) => [maskText(uri), name]),
    meta: "",
  };
}
