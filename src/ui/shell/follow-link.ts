import { readLink } from "../../core/features/link/link";
import { app, openTab } from "../state/app/app-state";
import { savedServers, type SavedServer } from "../state/storage/servers";

/** Fills in a tab from the page's link, or else from `own`: the server that the page's owner aimed it at. */
export function followLink(own: string | undefined): void {
  const { link, findings } = readLink(location.search);
  app.setState({ notices: findings });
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
