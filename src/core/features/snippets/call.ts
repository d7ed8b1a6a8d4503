import type { ServerConfig } from "../../client/settings/config";
import { resolveEndpoint } from "../../client/settings/endpoint";
import { splitCommand } from "../../base/command-line";
import { asString, type Json, type JsonObject } from "../../json/value";
import { MASK, maskAddress, maskHeader, maskSecretMembers, maskText, type SecretClues } from "../../secrets";
import { credentialsOf, secretsOfSettings } from "../../client/settings/credentials";
import type { Endpoint } from "../../transport/network";
import type { TransportKind } from "../../transport/transport";

/** One call as code needs it, with every secret masked. */
export type CallToCopy = {
  endpoint: Endpoint;
  transport: TransportKind;
  revision: string;
  method: string;
  /** The tool's or prompt's name, or the resource's URI. */
  name: string;
  args: Json | undefined;
};

export function maskedEndpoint(config: ServerConfig): Endpoint {
  const endpoint = resolveEndpoint(config);
  const known = credentialsOf(config);
  if ("url" in endpoint) {
    const keyName = config.auth.type === "api-key" && config.auth.place === "query" ? config.auth.name.trim() : "";
    const url = new URL(endpoint.url);
    if (keyName) url.searchParams.set(keyName, MASK);
    return {
      ...endpoint,
      url: maskAddress(url.href, MASK, known),
      headers: endpoint.headers.map(([name, value]) => [name, maskHeader(name, value)]),
    };
  }
  if (endpoint.kind !== "stdio") return endpoint;
  const masked = splitCommand(maskAddress(config.address, MASK, known));
  return {
    ...endpoint,
    args: masked.slice(masked.length - endpoint.args.length),
    env: endpoint.env.map(([name]) => [name, MASK]),
  };
}

export function callToCopy(
  config: ServerConfig,
  server: Pick<CallToCopy, "transport" | "revision">,
  method: string,
  params: JsonObject,
  { known, schema }: SecretClues = {},
): CallToCopy {
  const all = secretsOfSettings([config], known?.copy());
  const name = asString(params.name) ?? maskText(asString(params.uri) ?? "", all);
  const args = params.arguments === undefined ? undefined : maskSecretMembers(params.arguments, { known: all, schema });
  return {
    endpoint: maskedEndpoint(config),
    transport: server.transport,
    revision: server.revision,
    method,
    name,
    args,
  };
}
