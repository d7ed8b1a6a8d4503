import { QueryClient } from "@tanstack/react-query";
import { LISTS } from "../../core/client/lists";
import type { Tab } from "../tab/tab";

/** Servers send list changes in bursts; one refresh covers a burst. */
const REFRESH_DELAY_MS = 100;

const clients = new WeakMap<Tab, QueryClient>();

/** A tab's lists. Every request on the wire has a visible cause, so nothing is retried or refetched unprompted. */
export function queriesOf(tab: Tab): QueryClient {
  const known = clients.get(tab);
  if (known) return known;
  const queries = new QueryClient({
    defaultOptions: {
      queries: { retry: false, staleTime: Infinity, gcTime: Infinity, networkMode: "always", structuralSharing: false },
    },
  });
  clients.set(tab, queries);

  const due = new Set<string>();
  function refresh(capability: string) {
    due.delete(capability);
    for (const [kind, list] of Object.entries(LISTS)) {
      if (list.capability === capability) void queries.invalidateQueries({ queryKey: [kind] });
    }
  }
  tab.session.onNotification((method) => {
    const capability = /^notifications\/(\w+)\/list_changed$/.exec(method)?.[1];
    if (!capability || due.has(capability)) return;
    due.add(capability);
    setTimeout(refresh, REFRESH_DELAY_MS, capability);
  });
  tab.session.state.subscribe(({ client, server }, before) => {
    if (!server && before.server) queries.clear();
    // Each list is read again as its query is enabled by the new connection.
    if (client && client !== before.client) void queries.invalidateQueries({ refetchType: "none" });
  });
  return queries;
}
