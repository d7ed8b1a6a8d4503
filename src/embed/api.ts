// The embed's public types. This file is published as embed.d.ts, so it must import nothing.

/** Give one source: `url`, `trace` or `port`. Name a `tool`, `prompt` or `resource` for a card, or none for the explorer. */
export interface LoupeOptions {
  /** The server's URL. A relative one is taken from the page. */
  url?: string;
  /** A trace to replay, as its URL or its content. */
  trace?: string | Blob;
  /** A server in the page or a worker. Each message is the text of one JSON-RPC message. */
  port?: MessagePort | Worker;
  tool?: string;
  prompt?: string;
  /** A resource's URI, or a URI template. */
  resource?: string;
  /** What the form starts with. JSON text keeps large numbers whole. */
  args?: string | Record<string, unknown>;
  /** Limits the explorer to these tools. */
  tools?: string[];
  /** Shows the messages of `trace` instead of a form. `tool`, `prompt` or `resource` then narrows it to those calls. */
  view?: "log";
  /** Narrows the log to the messages with these numbers, as in "1-4, 9". */
  messages?: string;
  /** Narrows the log as the app's filter box does, as in "method:tools/ -is:error". */
  filter?: string;
  /** @default "auto" */
  theme?: "auto" | "light" | "dark";
  /** Detected unless given. */
  transport?: "http" | "sse" | "ws";
  /** A revision such as "2025-11-25". Detected unless given. */
  protocol?: string;
  /** Called before each HTTP request to the server. */
  headers?: () => Record<string, string> | Promise<Record<string, string>>;
  /** A copy of oauth-callback.html on the page's origin. Needed for signing in if embed.js is on another. */
  redirectUri?: string;
}

export interface LoupeHandle {
  /** Changes the options given, and keeps the others. */
  update(options: LoupeOptions): void;
  /** Removes the embed. The connection ends with the last embed that uses it. */
  destroy(): void;
}

export type Mount = (element: Element | ShadowRoot, options: LoupeOptions) => LoupeHandle;

export interface LoupeElement extends HTMLElement, LoupeOptions {}

/** These bubble from the element. */
export interface LoupeEventMap {
  "loupe-connect": CustomEvent<{ name?: string; revision: string }>;
  /** The server answered a call. `text` is its response exactly as it came. */
  "loupe-result": CustomEvent<{ method: string; name: string; result?: unknown; error?: unknown; text: string }>;
  /** A connection failed, a call got no answer, or the options are wrong. */
  "loupe-error": CustomEvent<{ id: string; message: string; fix: string }>;
}

declare global {
  interface HTMLElementTagNameMap {
    "mcp-loupe": LoupeElement;
  }
  interface HTMLElementEventMap extends LoupeEventMap {}
}
