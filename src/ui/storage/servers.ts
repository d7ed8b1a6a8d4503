import { DEFAULT_CONFIG, withoutSecrets, type ServerConfig } from "../../core/client/config";
import { forgetCredentials } from "../auth/front";
import { records } from "./records";

export type SavedServer = { id: string; name: string; alias?: string; config: ServerConfig; rememberSecrets: boolean };

/** Settings as they were saved, secrets included, until the page is reloaded. */
const inMemory = new Map<string, ServerConfig>();

export const sameSettings = (a: ServerConfig, b: ServerConfig): boolean =>
  JSON.stringify(withoutSecrets(a)) === JSON.stringify(withoutSecrets(b));

function withSecrets(server: SavedServer): SavedServer {
  const config = inMemory.get(server.id);
  // Another window may have changed the record since.
  return config && !server.rememberSecrets && sameSettings(config, server.config) ? { ...server, config } : server;
}

export function savedServers(): SavedServer[] {
  const found = records.keys("server/").map((key) => records.read(key) as SavedServer | undefined);
  return found
    .flatMap((server) =>
      typeof server?.config?.address === "string"
        ? [
            {
              ...server,
              config: {
                ...DEFAULT_CONFIG,
                ...server.config,
                capabilities: { ...DEFAULT_CONFIG.capabilities, ...server.config.capabilities },
              },
            },
          ]
        : [],
    )
    .map(withSecrets)
    .sort((a, b) => a.config.address.localeCompare(b.config.address));
}

export function saveServer(server: SavedServer): void {
  const config = server.rememberSecrets ? server.config : withoutSecrets(server.config);
  inMemory.set(server.id, server.config);
  records.write(`server/${server.id}`, { ...server, config });
}

/** `heir` is the same server under another id, which takes over what was last seen of it. */
export function forgetServer(id: string, heir?: string): void {
  const snapshot = heir && records.read(`snapshot/${id}`);
  if (snapshot) records.write(`snapshot/${heir}`, snapshot);
  records.remove(`snapshot/${id}`);
  records.remove(`server/${id}`);
  forgetCredentials(id);
}
