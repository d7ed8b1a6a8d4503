import { createStore } from "zustand/vanilla";
import { addressKind } from "../../../core/client/settings/address";
import type { ServerConfig } from "../../../core/client/settings/config";
import type { ListKind } from "../../../core/client/protocol/lists";
import type { Session } from "../../../core/client/session";
import { IDLE, type SessionState } from "../../../core/client/session-state";
import { loadFailed, type Finding } from "../../../core/base/finding";
import { PAGE_ALLOWANCE } from "../../../core/base/limits";
import { clip } from "../../../core/base/format";
import { asString, type Json } from "../../../core/json/value";
import type { Network } from "../../../core/transport/network";
import { NO_MEMORY, type Memory } from "./memory";
import { Runs, type Perform, type Run } from "./runs";
import { onAbort } from "../../../core/base/wait";

/** What a tab takes from the page around it. */
export type Host = {
  networkFor(config: ServerConfig): Network;
  /** What was typed before for the form that has this schema. Without it, nothing is kept. */
  memoryFor?(tab: Tab, schema: Json | undefined): Memory;
  /** Where a file of the `public` folder is. */
  fileUrl(name: string): string;
  /** Whether the viewer of an HTML export is among those files. A site that bundles the embed does not have it. */
  hasViewer?: boolean;
  /** Whether the manual is beside the page. */
  hasManual?: boolean;
};

/** What a tab connects with. It is most of the page's code, and the first screen does without it. */
export type Engine = { host: Host; session: Session };

/** A trace takes no calls. A replay takes them, but has no server to save, set up or link to. */
export type TabKind = "server" | "trace" | "replay";

export type View = {
  config: ServerConfig;
  rememberSecrets: boolean;
  /** What the server last called itself. */
  name: string;
  /** Its name in the config file that it came from. */
  alias?: string;
  /** The address of the latest connection; the one in `config` may have been edited since. */
  connectedAddress: string;
  section: string;
  selected: Partial<Record<ListKind | "tasks", string>>;
  /** The selected row of the log. */
  row?: number;
  /** The run to show, when it is not its item's latest. */
  shownRun?: number;
  /** Counts how often values were loaded from outside a form, which then starts afresh. */
  loads: number;
  settingsOpen: boolean;
  /** Limits the tab to these tools. */
  onlyTools?: string[];
  /** Why the log is not safe in the browser's storage. */
  unrecorded?: Finding;
  settingsPage?: string;
};

export const itemKey = (kind: ListKind, name: string): string => `${kind}:${name}`;

/** One server in the page: its session, and what the user is looking at. */
export class Tab {
  private readonly lifetime = new AbortController();
  /** Aborts when the tab is closed. */
  readonly closed = this.lifetime.signal;
  readonly runs = new Runs(this.closed);
  readonly view;
  /** The session's state, which can be shown before there is a session. */
  readonly state = createStore<SessionState>(() => IDLE);
  /** The log outlives a change of settings, so an export must know the secrets of all that it has had. */
  readonly configsUsed = new Set<ServerConfig>();
  /** Those of other tabs' sign-ins, whose servers' results have come into this log. */
  readonly foreignTokens = new Set<string>();
  /** The settings that the latest connection was made with. */
  lastUsed?: ServerConfig;
  /** What the forms hold now, secrets and files included, which lasting storage leaves out. */
  readonly drafts = new Map<string, Json>();
  private engine?: Engine;
  private readonly loadEngine?: () => Promise<void>;

  /** In place of the engine, a function may be given that fetches it and calls `attach`. */
  constructor(
    readonly id: string,
    engine: Engine | (() => Promise<void>),
    start: Pick<View, "config"> & Partial<View>,
    readonly kind: TabKind = "server",
  ) {
    const blank = {
      rememberSecrets: false,
      name: "",
      connectedAddress: "",
      section: "tools",
      selected: {},
      loads: 0,
      settingsOpen: false,
    };
    this.view = createStore<View>(() => ({ ...blank, ...start }));
    if (typeof engine === "function") this.loadEngine = engine;
    else this.attach(engine);
  }

  get hasEngine(): boolean {
    return this.engine !== undefined;
  }

  get session(): Session {
    return this.attached.session;
  }

  get host(): Host {
    return this.attached.host;
  }

  private get attached(): Engine {
    if (!this.engine) throw new Error("This tab's engine has not been loaded.");
    return this.engine;
  }

  attach(engine: Engine): void {
    const { session } = (this.engine = engine);
    session.trace.allowance = PAGE_ALLOWANCE;
    if (!this.loadEngine) this.state.setState(session.state.getState(), true);
    const stop = session.state.subscribe((state, before) => {
      this.state.setState(state, true);
      const { client, server } = state;
      if (!client || client === before.client) return;
      this.view.setState({ name: clip(asString(server?.info.title) ?? asString(server?.info.name) ?? "", 80) });
    });
    this.onClose(stop);
  }

  onClose(react: () => void): void {
    onAbort(this.closed, react);
  }

  /** Stops the tab's jobs, and lets go of its session, which others may share. */
  close(): void {
    this.lifetime.abort();
  }

  memoryFor(schema: Json | undefined): Memory {
    return this.host.memoryFor?.(this, schema) ?? NO_MEMORY;
  }

  /** The settings, with the address of the latest connection. */
  get connectedConfig(): ServerConfig {
    const { config, connectedAddress } = this.view.getState();
    return { ...config, address: connectedAddress };
  }

  /** Whether the latest connection was to a URL, and not to a process, a socket or a server in the page. */
  get hasUrl(): boolean {
    return this.kind === "server" && addressKind(this.connectedConfig) === "url";
  }

  configure(change: Partial<ServerConfig>): void {
    const config = { ...this.view.getState().config, ...change };
    // A URL typed over a command is meant as a URL.
    const isUrlNow =
      change.address?.includes(":") && addressKind({ address: change.address, transport: "auto" }) !== "stdio";
    if (isUrlNow && config.transport === "stdio" && !change.transport) config.transport = "auto";
    this.view.setState({ config });
    this.engine?.session.configure(config);
  }

  async connect(config = this.view.getState().config): Promise<void> {
    const { connectedAddress } = this.view.getState();
    if (connectedAddress && connectedAddress !== config.address) {
      this.drafts.clear();
      this.runs.all.setState((runs) => runs.map((run) => ({ ...run, item: "" })), true);
      this.view.setState({ selected: {}, name: "", alias: undefined, section: "tools" });
    }
    this.lastUsed = config;
    this.view.setState({ connectedAddress: config.address });
    this.configsUsed.add(config);
    if (this.engine || (await this.waitForEngine())) await this.session.connect(config, this.host.networkFor(config));
  }

  /** Shows the connection as under way meanwhile. False if the load fails, or the user stops it or connects anew. */
  private async waitForEngine(): Promise<boolean> {
    const waiting: SessionState = { ...IDLE, status: "connecting" };
    const isWaiting = () => this.state.getState() === waiting;
    this.state.setState(waiting, true);
    await this.loadEngine?.().catch((error: unknown) => {
      if (isWaiting()) this.state.setState({ status: "failed", failure: loadFailed(error) });
    });
    return isWaiting();
  }

  disconnect(): void {
    void this.engine?.session.disconnect();
    // The session knows nothing of a connection that still waits for it.
    if (this.state.getState().status === "connecting") this.state.setState(IDLE, true);
  }

  connectThroughBridge(): void {
    this.configure({ route: "bridge" });
    void this.connect();
  }

  /** Starts a run of an item, which its result pane then shows. */
  run(item: string, perform: Perform): void {
    this.view.setState({ shownRun: undefined });
    void this.runs.start(item, perform);
  }

  /** Shows a tool, resource or prompt, with these values in its form if any are given. */
  open(kind: ListKind, name: string, values?: Json): void {
    if (values !== undefined) this.drafts.set(itemKey(kind, name), values);
    this.view.setState(({ selected, loads }) => ({
      section: kind,
      selected: { ...selected, [kind]: name },
      shownRun: undefined,
      loads: loads + (values === undefined ? 0 : 1),
    }));
  }

  showRun({ id, item }: Run): void {
    const [, section = item, name] = /^(\w+):(.*)$/s.exec(item) ?? [];
    this.view.setState(({ selected }) => ({ section, selected: { ...selected, [section]: name }, shownRun: id }));
  }

  /** Selects the log row that an event belongs to. */
  showEvent(seq: number | undefined): void {
    const exchange = this.session.trace.log.exchangeOf(seq);
    if (exchange) this.view.setState({ row: exchange.index });
  }
}
