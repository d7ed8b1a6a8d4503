import { readLink } from "../../core/features/link/link";
import { records } from "../state/storage/records";
import { savedServers, type SavedServer } from "../state/storage/servers";
import { app, openTab, THEMES } from "../state/app/app-state";
import { createRoot } from "react-dom/client";
import type { Feature } from "../state/tab/feature";
import { Features } from "../state/tab/slot";
import { App } from "./app";
import { openPasted } from "./drop";
import { pair } from "../state/app/pairing";
import { loadFailed } from "../../core/base/finding";

type StoredWindow = { open?: string[]; activeId?: string; theme?: string };

function followLink() {
  const { link, findings } = readLink(location.search);
  app.setState({ notices: findings });
  const own = ownServer();
  if (!link && !own) return;
  const { transport, item, args } = link ?? {};
  const address = link?.address || own || "";
  const known = ({ config }: Pick<SavedServer, "config">) => config.address === address;
  const tab = app.getState().tabs.find(({ view }) => known(view.getState())) ?? openTab(savedServers().find(known));
  tab.configure({ address, ...(transport && { transport }) });
  if (item) tab.open(item.kind, item.name, args);
  app.setState({ activeId: tab.id });
  // A link never connects. The page's owner may.
  if (address === own && !transport) void tab.connect();
  // Once it is in a tab, a reload should show what the user did since, not the link again.
  history.replaceState(null, "", location.pathname + location.hash);
}

/** The server that the page's owner aimed it at, as `mcp-loupe/server` does. */
function ownServer(): string | undefined {
  const url = document.querySelector<HTMLMetaElement>('meta[name="mcp-loupe-url"]')?.content;
  return url ? URL.parse(url, location.href)?.href : undefined;
}

function followBridge() {
  const paired = pair();
  if (!paired) return;
  import("./launch").then(
    ({ followLaunch }) => followLaunch(paired.pairing, paired.fresh),
    (error: unknown) => app.setState({ notices: [loadFailed(error).finding] }),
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

/** Draws the page, with these features. */
export function startPage(features: readonly Feature[]): void {
  app.setState({ features });
  restoreTabs();
  // Before the link is taken out of the address bar.
  for (const feature of features) feature.onStart?.();
  followLink();
  if (app.getState().tabs.length === 0) openTab();
  followBridge();
  // A new link in an open page changes only the fragment.
  addEventListener("hashchange", followBridge);
  addEventListener("paste", openPasted);
  addEventListener("pagehide", () => app.getState().tabs.forEach(({ session }) => void session.disconnect()));
  const root = document.getElementById("root");
  if (root)
    createRoot(root).render(
      <Features value={features}>
        <App />
      </Features>,
    );
}
