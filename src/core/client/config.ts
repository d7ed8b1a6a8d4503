import type { Revision } from "../revisions";
import { maskAddress } from "../secrets";
import type { HeaderList } from "../trace/events";

export type Auth =
  | { type: "none" }
  | { type: "bearer"; secret: string }
  | { type: "basic"; username: string; secret: string }
  | { type: "api-key"; place: "header" | "query"; name: string; secret: string };

export const TRANSPORT_CHOICES = ["auto", "http", "sse", "ws"] as const;

/** Everything the user can set about one server, as they typed it. */
export type ServerConfig = {
  address: string;
  transport: (typeof TRANSPORT_CHOICES)[number];
  protocol: "auto" | Revision;
  headers: HeaderList;
  auth: Auth;
  /** How long a request may go without an answer or progress. */
  timeoutMs: number;
  /** How long it may take in all. */
  totalTimeoutMs: number;
  capabilities: Record<"roots" | "sampling" | "elicitation" | "tasks", boolean>;
  roots: [uri: string, name: string][];
  /** JSON text of an object that is merged into each request's `_meta`. */
  meta: string;
};

export const DEFAULT_CONFIG: ServerConfig = {
  address: "",
  transport: "auto",
  protocol: "auto",
  headers: [],
  auth: { type: "none" },
  timeoutMs: 60_000,
  totalTimeoutMs: 3_600_000,
  capabilities: { roots: true, sampling: true, elicitation: true, tasks: true },
  roots: [],
  meta: "",
};

/** Names stay, so that the user sees what to fill in again. Any header's value may be a credential. */
export function withoutSecrets(config: ServerConfig): ServerConfig {
  return {
    ...config,
    address: maskAddress(config.address),
    headers: config.headers.map(([name]) => [name, ""]),
    auth: config.auth.type === "none" ? config.auth : { ...config.auth, secret: "" },
    meta: "",
  };
}
