import { createStore } from "zustand/vanilla";
import { DEMO_ADDRESS } from "../../../core/client/settings/address";
import { DEFAULT_CONFIG } from "../../../core/client/settings/config";
import { loadFailed, type Finding } from "../../../core/base/finding";
import { forgetServer, sameSettings, savedServers, saveServer, type SavedServer } from "../storage/servers";
import { Tab } from "../tab/tab";
import { keepSettingsWithServer } from "./sign-in-settings";
import type { Feature } from "../tab/feature";

export const THEMES = ["auto", "light", "dark"] as const;

/** All that the first screen does without: what gives a server's tab its engine, and the whole list of features. */
export type PageEngine = { equip: (tab: Tab) => void; features: readonly Feature[] };

type AppState = {
  tabs: Tab[];
  activeId: string;
  theme: (typeof THEMES)[number];
  notices: Finding[];
  /** Only those of the first screen, until the engine has come. */
  features: readonly Feature[];
  fetchEngine?: () => Promise<PageEngine>;
  engine?: PageEngine;
};

export const app = createStore<AppState>(() => ({ tabs: [], activeId: "", theme: "auto", notices: [], features: [] }));

export function activeTab(): Tab | undefined {
  const { tabs, activeId } = app.getState();
  return tabs.find(({ id }) => id === activeId);
}

export const newId = () => Date.now().toString(36) + Math.random().toString(36).slice(2, 6);

/** A server is saved when the user connects to it or changes its settings; typing an address is not enough. */
function keepSaved(tab: Tab) {
  const save = () => {
    const { name, alias, config, rememberSecrets } = tab.view.getState();
    const server = { id: tab.id, name, alias, config, rememberSecrets };
    if (config.address.trim() === "") return;
    const isOpen = (id: string) => app.getState().tabs.some((open) => open.id === id);
    for (const other of savedServers()) {
      const isSpare = !isOpen(other.id) && !other.rememberSecrets && !other.alias;
      if (isSpare && sameSettings(other.config, config)) forgetServer(other.id, tab.id);
    }
    saveServer(server);
  };
  tab.state.subscribe(({ status }, before) => status === "connecting" && before.status !== status && save());
  tab.view.subscribe((view, before) => {
    const edited = view.settingsOpen && view.config !== before.config;
    if (edited || (view.name && view.name !== before.name) || view.rememberSecrets !== before.rememberSecrets) save();
  });
}

/** Gives every tab its session, and the page all its features. */
export async function loadEngine(): Promise<void> {
  const engine = await app.getState().fetchEngine?.();
  if (!engine || app.getState().engine) return;
  for (const tab of app.getState().tabs) if (!tab.hasEngine) engine.equip(tab);
  app.setState({ engine, features: engine.features });
}

/** For the code of whatever leads on from the first screen. Both are fetched at once. */
export const withEngine = async <Code>(code: Promise<Code>): Promise<Code> =>
  (await Promise.all([code, loadEngine()]))[0];

/** For code that could not be fetched, and has no pane to say so in. */
export const reportLoadFailure = (error: unknown): void => app.setState({ notices: [loadFailed(error).finding] });

function addTab(tab: Tab): Tab {
  app.setState(({ tabs }) => ({ tabs: [...tabs, tab], activeId: tab.id }));
  return tab;
}

export function openTab({ id = newId(), config = DEFAULT_CONFIG, ...rest }: Partial<SavedServer> = {}): Tab {
  const tab = new Tab(id, loadEngine, { config, ...rest });
  keepSaved(tab);
  keepSettingsWithServer(tab);
  app.getState().engine?.equip(tab);
  return addTab(tab);
}

export function closeTab(tab: Tab): void {
  tab.close();
  tab.disconnect();
  const { tabs, activeId } = app.getState();
  const rest = tabs.filter((other) => other !== tab);
  const neighbour = rest[Math.min(tabs.indexOf(tab), rest.length - 1)];
  app.setState({ tabs: rest, activeId: activeId === tab.id ? (neighbour?.id ?? "") : activeId });
  if (!neighbour) openTab();
}

function blankTab(): Tab | undefined {
  const tab = activeTab();
  return tab && !tab.view.getState().config.address && tab.state.getState().status === "idle" ? tab : undefined;
}

/** Adds a tab, which takes the place of a blank one. */
export function showTab(tab: Tab): void {
  const blank = blankTab();
  addTab(tab);
  if (blank) closeTab(blank);
}

/** Connects to a server in a tab of its own, which takes the place of a blank one. */
export function openServer(server: Partial<SavedServer>): void {
  const blank = blankTab();
  void openTab(server).connect();
  if (blank) closeTab(blank);
}

const MAX_IMPORTED_TABS = 20;

/** Saves servers and gives the first ones a tab each, not connected. Importing one again renews its secrets. */
export function importServers(servers: Pick<SavedServer, "name" | "config">[], rememberSecrets: boolean): void {
  const blank = blankTab();
  const saved = savedServers();
  const [first] = servers.map(({ name: alias, config }, index) => {
    // Secrets that the user had remembered are not overwritten with nothing.
    const earlier = saved.find(
      (other) =>
        other.alias === alias && sameSettings(other.config, config) && (rememberSecrets || !other.rememberSecrets),
    );
    const server = { id: earlier?.id ?? newId(), name: earlier?.name ?? "", alias, config, rememberSecrets };
    const tab =
      app.getState().tabs.find(({ id }) => id === server.id) ??
      (index < MAX_IMPORTED_TABS ? openTab(server) : undefined);
    tab?.configure(config);
    tab?.view.setState({ rememberSecrets });
    saveServer(server);
    return tab;
  });
  if (!first) return;
  app.setState({ activeId: first.id });
  if (blank) closeTab(blank);
}

export const openDemo = (): void => openServer({ config: { ...DEFAULT_CONFIG, address: DEMO_ADDRESS } });

export const keysShown = createStore(() => false);
