import type { Failure, Finding } from "../base/finding";
import type { ConnectionState } from "../trace/events";
import type { Server } from "./connect";
import type { Client } from "./protocol/client";

export type SessionState = {
  status: "idle" | ConnectionState;
  /** Stays after a disconnect, so that what was listed can still be looked at. */
  server?: Server;
  client?: Client;
  failure?: Failure;
  /** The latest setback in getting a lost connection back: the loss, then each attempt that failed. */
  outage?: Failure;
  subscribed: readonly string[];
  /** Why the server ended or refused the subscription to a resource. */
  unsubscribed: ReadonlyMap<string, Finding>;
  /** How often each resource has changed since it was last read. */
  updates: ReadonlyMap<string, number>;
  logLevel?: string;
};

export const NO_SUBSCRIPTIONS = {
  subscribed: [],
  unsubscribed: new Map<string, Finding>(),
  updates: new Map<string, number>(),
};

export const IDLE: SessionState = { status: "idle", ...NO_SUBSCRIPTIONS };
