import { records } from "../state/storage/records";
import { savedServers } from "../state/storage/servers";
import { app, openTab, reportLoadFailure, THEMES, withEngine, type PageEngine } from "../state/app/app-state";
import { createRoot } from "react-dom/client";
import type { Feature } from "../state/tab/feature";
import { App } from "./app";
import { preloadWorkspace } from "./body";
import { openPasted } from "./drop";
import { pair } from "../state/app/pairing";

type StoredWindow = { open?: string[]; activeId?: string; theme?: string };

/** The server that the page's owner aimed it at, as `mcp-loupe/server` does. */
function ownServer(): string | undefined {
  const url = document.querySelector<HTMLMetaElement>('meta[name="mcp-loupe-url"]')?.content;
  return url ? URL.parse(url, location.href)?.href : undefined;
}

function followBridge() {
  const paired = pair();
  if (!paired) return;
  withEngine(import("./launch")).then(
    ({ followLaunch }) => followLaunch(paired.pairing, paired.fresh),
    reportLoadFailure,
  );
}

/** Restores the tabs of the last visit, none of them connected. */
function restoreTabs() {
  const stored = (records.read("window") ?? {}) as StoredWindow;
  const servers = savedServers();
  for (const id of Array.isArray(stored.open) ? stored.open : []) {
    const server = servers.find((saved) => saved.id === id);
    if (server) openTab(server);
  }
  if (app.getState().tabs.some(({ id }) => id === stored.activeId)) app.setState({ activeId: stored.activeId });
  app.setState({ theme: THEMES.find((theme) => theme === stored.theme) ?? "auto" });
  app.subscribe(({ tabs, activeId, theme }) =>
    records.write("window", { open: tabs.map(({ id }) => id), activeId, theme } satisfies StoredWindow),
  );
}

/** Draws the first screen, with these features. */
export async function startPage(features: readonly Feature[], fetchEngine: () => Promise<PageEngine>): Promise<void> {
  app.setState({ features, fetchEngine });
  restoreTabs();
  // Before the link is taken out of the address bar.
  for (const feature of features) feature.onStart?.();
  const own = ownServer();
  if (own || location.search) {
    preloadWorkspace();
    await import("./follow-link").then(({ followLink }) => followLink(own), reportLoadFailure);
  }
  if (app.getState().tabs.length === 0) openTab();
  followBridge();
  // A new link in an open page changes only the fragment.
  addEventListener("hashchange", followBridge);
  addEventListener("paste", openPasted);
  addEventListener("pagehide", () => app.getState().tabs.forEach((tab) => tab.disconnect()));
  const root = document.getElementById("root");
  if (root) createRoot(root).render(<App />);
}
