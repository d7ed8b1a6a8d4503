import { EMBED } from "../core/base/catalogue/embed";
import { IN_PAGE } from "../core/client/settings/address";
import { DEFAULT_CONFIG, TRANSPORT_CHOICES, type ServerConfig } from "../core/client/settings/config";
import { Session } from "../core/client/session";
import type { Failure } from "../core/base/finding";
import { messageOf } from "../core/base/finding";
import { isRevision } from "../core/base/spec/revisions";
import type { HeaderList } from "../core/base/headers";
import { directNetwork } from "../core/transport/direct";
import type { Network } from "../core/transport/network";
import { portNetwork } from "../core/transport/port";
import { popupFront } from "../ui/features/auth/popup";
import type { LoupeOptions } from "./api";

const SOURCE_KEYS = ["url", "trace", "port", "transport", "protocol", "redirectUri"] as const;

export const badOption = (message: string, fix: string): Failure => EMBED.failure("embed/options", message, fix);

// This code's chunk is in embed/. A site's bundler knows this spelling, and copies the file under a name of its own.
const SANDBOX = new URL(/* @vite-ignore */ "../app-sandbox.html", import.meta.url);
const IS_BUNDLED = !SANDBOX.pathname.endsWith("/app-sandbox.html");
export const fileUrl = (name: string): string => (name === "app-sandbox.html" ? SANDBOX : new URL(name, SANDBOX)).href;

function networkOf({ trace, port }: LoupeOptions): Network {
  if (port) return portNetwork(async () => ({ port, stop() {} }));
  if (!trace) return directNetwork;
  return {
    ...directNetwork,
    open: async (...args) => (await (await import("./recording/open")).recordedNetwork(trace, args[2])).open(...args),
  };
}

function configOf({ url = "", trace, port, transport, protocol }: LoupeOptions): ServerConfig {
  if (!url && !trace && !port) throw badOption("This embed has no server.", "Give it a url, a trace or a port.");
  const address =
    trace || port ? `${IN_PAGE}embed` : /^\.{0,2}\//.test(url) ? new URL(url, document.baseURI).href : url;
  return {
    ...DEFAULT_CONFIG,
    address,
    transport: TRANSPORT_CHOICES.find((choice) => choice === transport) ?? "auto",
    protocol: isRevision(protocol) ? protocol : "auto",
    capabilities: { ...DEFAULT_CONFIG.capabilities, roots: false },
  };
}

const open = new Set<Connection>();

/** One session, for all the embeds of a page that name the same server in the same way. */
export class Connection {
  readonly session = new Session();
  readonly config: ServerConfig;
  readonly network: Network;
  /** What the reader entered. It is kept nowhere else. */
  token = "";
  private users = 0;

  private constructor(private options: LoupeOptions) {
    this.config = configOf(options);
    this.network = networkOf(options);
    this.session.extraHeaders = this.session.auth.extraHeaders = () => this.headers();
    const callback = options.redirectUri
      ? new URL(options.redirectUri, document.baseURI)
      : IS_BUNDLED
        ? undefined
        : new URL(fileUrl("oauth-callback.html"));
    // The answer comes over a channel that only pages of one origin share.
    if (callback?.origin === location.origin) this.session.auth.front = popupFront(callback.href);
  }

  /** `current` is the one that the embed has now. Each call is matched by one `release`. */
  static acquire(options: LoupeOptions, current?: Connection): Connection {
    const sameSource = (other: Connection) => SOURCE_KEYS.every((key) => other.options[key] === options[key]);
    // A framework passes a new function on each render, which is no reason to connect again.
    if (current?.users === 1 && sameSource(current)) current.options = options;
    const connection =
      [...open].find((other) => sameSource(other) && other.options.headers === options.headers) ??
      new Connection(options);
    open.add(connection);
    if (connection.users++ === 0) connection.connect();
    return connection;
  }

  connect(): void {
    void this.session.connect(this.config, this.network);
  }

  connectWith(token: string): void {
    this.token = token.trim().replace(/^bearer\s+/i, "");
    this.connect();
  }

  release(): void {
    if (--this.users > 0) return;
    open.delete(this);
    void this.session.disconnect();
  }

  private async headers(): Promise<HeaderList> {
    try {
      const headers = new Headers(await this.options.headers?.());
      if (this.token) headers.set("Authorization", `Bearer ${this.token}`);
      return [...headers];
    } catch (error) {
      throw badOption(
        `The request's headers could not be made: ${messageOf(error)}`,
        "Check the page's headers function, and the token.",
      );
    }
  }
}
