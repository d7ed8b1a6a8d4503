import { DEFAULT_CONFIG, withoutSecrets, type ServerConfig } from "../../core/client/config";
import { records } from "./records";

export type SavedServer = { id: string; name: string; config: ServerConfig; rememberSecrets: boolean };

export function savedServers(): SavedServer[] {
  const found = records.keys("server/").map((key) => records.read(key) as SavedServer | undefined);
  return found
    .flatMap((server) =>
      typeof server?.config?.address === "string"
        ? [{ ...server, config: { ...DEFAULT_CONFIG, ...server.config } }]
        : [],
    )
    .sort((a, b) => a.config.address.localeCompare(b.config.address));
}

export function saveServer(server: SavedServer): void {
  const config = server.rememberSecrets ? server.config : withoutSecrets(server.config);
  records.write(`server/${server.id}`, { ...server, config });
}

export const forgetServer = (id: string): void => records.remove(`server/${id}`);
