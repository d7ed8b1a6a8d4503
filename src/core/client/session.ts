import { createStore } from "zustand/vanilla";
import { COMMON } from "../base/catalogue/common";
import { Authorizer } from "./auth/authorizer";
import { toFailure, type Failure, loadFailed } from "../base/finding";
import { printJson } from "../json/print";
import { asString, at, type Json, type JsonObject } from "../json/value";
import { MASK, maskAddress } from "../secrets";
import type { ConnectionState } from "../trace/events";
import type { HeaderList } from "../base/headers";
import { Trace } from "../trace/trace";
import type { Network } from "../transport/network";
import { TRANSPORT_NAMES } from "../transport/transport";
import { onAbort, sleep } from "../base/wait";
import type { Answer, Reply } from "./protocol/rpc";
import { EXTENSIONS } from "./extensions";
import { Call, type CallOptions } from "./protocol/call";
import type { Client, ClientContext } from "./protocol/client";
import type { RequestHost } from "./protocol/extension";
import { DEFAULT_CONFIG, type ServerConfig } from "./settings/config";
import type { Server } from "./connect";
import { notConnected } from "./protocol/failures";
import { Inputs, rootsOf } from "./protocol/inputs";
import { Subscriptions, type Dropped } from "./protocol/subscriptions";
import { IDLE, NO_SUBSCRIPTIONS, type SessionState } from "./session-state";

type NotificationListener = (method: string, params: Json | undefined) => void;

const RECONNECT_DELAYS_MS = [0, 500, 1000, 1000, 2000, 2000, 3000, 5000, 5000, 10_000, 15_000, 15_000];
/** A connection that lasted this long earns a fresh set of attempts. */
const STABLE_MS = 5000;

const LISTED = ["tools", "resources", "prompts"];

const isWithin = (uri: string, whole: string) =>
  uri.startsWith(whole) && (whole.endsWith("/") || /^([/?#]|$)/.test(uri.slice(whole.length)));

/** Detection and the transports, which a first screen does not need. A front may ask for them ahead of time. */
export const loadConnecting = () => import("./connect").catch((error: unknown) => Promise.reject(loadFailed(error)));

/** One server over time: connects, notices when the server goes away, and connects again. */
export class Session {
  readonly state = createStore<SessionState>(() => IDLE);
  private readonly context: ClientContext;
  readonly inputs: Inputs;
  readonly auth: Authorizer;
  /** Headers that may differ from one HTTP request to the next. */
  extraHeaders?: () => Promise<HeaderList>;
  private readonly hosts: RequestHost[];
  private readonly listeners = new Set<NotificationListener>();
  private lifetime = new AbortController();
  private subscriptions?: Subscriptions;
  private known?: { settings: string; server: Server };
  private closing?: Promise<void>;
  private reconnects = 0;

  /** With `watch` off, the session neither listens for changes nor reconnects: right for a single command. */
  constructor(
    readonly trace = new Trace(),
    private readonly watch = true,
    extensions = EXTENSIONS,
  ) {
    this.context = { config: DEFAULT_CONFIG, extensions, nextId: 1 };
    this.inputs = new Inputs(this.context);
    this.hosts = extensions.flatMap((extension) => extension.host?.(this.inputs) ?? []);
    this.auth = new Authorizer(trace, this.context);
  }

  /** The connected client. Throws a Failure when there is none. */
  get client(): Client {
    const { client } = this.state.getState();
    if (!client) throw notConnected();
    return client;
  }

  /** Never rejects: the state tells how it went. */
  async connect(config: ServerConfig, network: Network): Promise<void> {
    void this.disconnect();
    const { signal } = (this.lifetime = new AbortController());
    if (config.address !== this.context.config.address) this.state.setState({ server: undefined, ...NO_SUBSCRIPTIONS });
    this.context.config = config;
    this.reconnects = 0;
    this.trace.renewAllowance();
    this.enter("connecting", maskAddress(config.address.trim(), MASK), { failure: undefined });
    await this.closing;
    const failure = await this.open(network, signal);
    if (failure && !signal.aborted) this.fail(failure);
  }

  async disconnect(): Promise<void> {
    const { client, status } = this.state.getState();
    this.lifetime.abort();
    this.auth.cancel();
    for (const host of this.hosts) host.clear();
    if (client) this.closing = client.rpc.close();
    if (status !== "idle" && status !== "closed" && status !== "failed")
      this.enter("closed", "", { client: undefined, failure: undefined });
    await this.closing;
  }

  /** Applies the settings that can change while connected. The rest wait for the next connection. */
  configure({ timeoutMs, totalTimeoutMs, roots, meta, oauth, capabilities }: ServerConfig): void {
    const { client } = this.state.getState();
    const before = this.context.config;
    // Only a client without a handshake declares its capabilities anew with each request.
    this.context.config = {
      ...before,
      timeoutMs,
      totalTimeoutMs,
      roots,
      meta,
      oauth,
      ...(client?.modern && { capabilities }),
    };
    const rootsChanged = printJson(rootsOf(before)) !== printJson(rootsOf(this.context.config));
    if (client && !client.modern && before.capabilities.roots && rootsChanged)
      client.rpc.post({ method: "notifications/roots/list_changed" });
  }

  async call(method: string, params: JsonObject, options?: CallOptions): Promise<Reply> {
    const { uri } = params;
    if (method === "resources/read" && typeof uri === "string" && this.state.getState().updates.has(uri))
      this.state.setState(({ updates }) => ({ updates: new Map(updates).set(uri, 0) }));
    return new Call(this.client, this.inputs, options).run(method, params);
  }

  async setLogLevel(logLevel: string | undefined): Promise<void> {
    this.context.logLevel = logLevel;
    this.state.setState({ logLevel });
    const { client } = this.state.getState();
    if (client && !client.modern && logLevel && logLevel !== "off")
      await client.request("logging/setLevel", { level: logLevel });
  }

  async setSubscribed(uri: string, subscribed: boolean): Promise<void> {
    if (!this.subscriptions || !this.client.rpc.isOpen) throw notConnected();
    await this.subscriptions.set(uri, subscribed);
  }

  onNotification(listener: NotificationListener): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  private enter(status: ConnectionState, detail: string, change: Partial<SessionState>) {
    const isStdio = (status === "connected" && change.server?.transport === "stdio") || undefined;
    this.trace.append({ type: "state", state: status, detail, isStdio });
    this.state.setState({ status, ...change });
  }

  private fail(failure: Failure) {
    this.known = undefined;
    this.enter("failed", failure.message, { failure, client: undefined });
  }

  private async open(network: Network, signal: AbortSignal): Promise<Failure | undefined> {
    for (let signIns = 0; ; signIns++) {
      const failure = await this.attempt(network, signal);
      if (!failure || signal.aborted) return failure;
      const signedIn = await this.auth.signInToConnect(signIns).catch(toFailure);
      if (signedIn !== true) return signedIn || failure;
    }
  }

  private async attempt(network: Network, signal: AbortSignal): Promise<Failure | undefined> {
    const { trace, context, auth } = this;
    const { address, transport, protocol, framing } = context.config;
    const settings = [address, transport, protocol, framing, network.route].join(" ");
    const startedAt = performance.now();
    try {
      const { connect } = await loadConnecting();
      signal.throwIfAborted();
      const { client, server } = await connect({
        network,
        trace,
        context,
        auth,
        extraHeaders: this.extraHeaders,
        signal,
        known: this.known?.settings === settings ? this.known.server : undefined,
        handlers: {
          request: (method, params, withdrawn) => this.serve(method, params, withdrawn),
          notification: (method, params) => this.notified(method, params),
          lost: (failure) => void this.recover(failure, network, signal, performance.now() - startedAt),
        },
      });
      if (signal.aborted) {
        await client.rpc.close();
        return undefined;
      }
      this.known = { settings, server };
      const { subscribed, logLevel } = this.state.getState();
      this.subscriptions = new Subscriptions(client, subscribed, {
        changed: (uris, dropped) => this.subscriptionsChanged(uris, dropped),
        missed: () => LISTED.forEach((kind) => this.notified(`notifications/${kind}/list_changed`, undefined)),
      });
      // Before anybody reads a list, so that a change to it is not missed.
      if (this.watch) this.subscriptions.start();
      const detail = [asString(server.info.name), server.revision, TRANSPORT_NAMES[server.transport]];
      this.enter("connected", detail.filter(Boolean).join(" · "), { client, server, failure: undefined });
      this.setLogLevel(logLevel).catch(() => {});
      return undefined;
    } catch (error) {
      return toFailure(error);
    }
  }

  private serve(method: string, params: Json | undefined, withdrawn: AbortSignal): Promise<Answer> {
    for (const host of this.hosts) {
      const answer = host.serve(method, params, withdrawn);
      if (answer) return answer;
    }
    return this.inputs.ask(method, params, withdrawn);
  }

  private notified(method: string, params: Json | undefined) {
    this.subscriptions?.onNotification(method, params);
    if (method === "notifications/resources/updated") this.countUpdate(asString(at(params, "uri")) ?? "");
    for (const listener of this.listeners) listener(method, params);
  }

  private subscriptionsChanged(subscribed: readonly string[], dropped: Dropped | undefined) {
    const unsubscribed = new Map(this.state.getState().unsubscribed);
    for (const uri of subscribed) unsubscribed.delete(uri);
    dropped?.uris.forEach((uri) => unsubscribed.set(uri, dropped.finding));
    this.state.setState({ subscribed, unsubscribed });
  }

  /** The server may name a part of the resource that was subscribed to. */
  private countUpdate(changed: string) {
    for (const uri of this.state.getState().subscribed.filter((whole) => isWithin(changed, whole)))
      this.state.setState(({ updates }) => ({ updates: new Map(updates).set(uri, (updates.get(uri) ?? 0) + 1) }));
  }

  /** Makes a new connection. Nothing that was sent on the old one is sent again, and what is under way there goes on. */
  private async recover(cause: Failure, network: Network, signal: AbortSignal, lastedMs: number) {
    const old = this.state.getState().client?.rpc;
    if (old)
      onAbort(
        old.closed,
        onAbort(signal, () => void old.close()),
      );
    this.subscriptions?.stop();
    for (const host of this.hosts) host.clear();
    if (lastedMs > STABLE_MS) this.reconnects = 0;
    const transport = this.known?.server.transport;
    // No process starts without the user asking for it.
    if (!this.watch || transport === "port" || transport === "stdio" || COMMON.has(cause.finding.id, "limit"))
      return this.fail(cause);
    this.enter("reconnecting", cause.message, { failure: cause, client: undefined });
    let failure: Failure | undefined = cause;
    while (failure && !signal.aborted) {
      this.state.setState({ outage: failure });
      const delay = RECONNECT_DELAYS_MS[this.reconnects++];
      if (delay === undefined || this.trace.isFull || this.auth.state.getState().challenge) return this.fail(failure);
      await sleep(delay, signal);
      if (!signal.aborted) failure = await this.open(network, signal);
    }
  }
}
