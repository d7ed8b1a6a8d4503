import type { ServerConfig } from "../../core/client/config";

export type PageProps = { config: ServerConfig; change: (change: Partial<ServerConfig>) => void };
