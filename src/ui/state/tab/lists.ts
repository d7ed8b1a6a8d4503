import { QueryClient } from "@tanstack/react-query";
import type { Server } from "../../../core/client/connect";
import {
  declaresList,
  LIST_KINDS,
  listAll,
  LISTS,
  type Listing,
  type ListKind,
} from "../../../core/client/protocol/lists";
import type { Tab } from "./tab";
import type { Session } from "../../../core/client/session";
import { perTab } from "./per-tab";

/** Servers send list changes in bursts; one refresh covers a burst. */
const REFRESH_DELAY_MS = 100;

const declares = (server: Server | undefined, kind: ListKind) => declaresList(server?.capabilities, kind);

export const isDeclared = ({ view }: Tab, server: Server | undefined, kind: ListKind): boolean =>
  declares(server, kind) && (kind === "tools" || !view.getState().onlyTools);

export const listQuery = (session: Session, kind: ListKind) => ({
  queryKey: [kind],
  async queryFn(): Promise<Listing> {
    const { client } = session;
    const listing = await listAll(client, kind);
    // A list that was cut short by a disconnect must not replace the whole one from before.
    if (!client.rpc.isOpen) throw new Error("The connection closed.");
    return listing;
  },
});

const caches = new WeakMap<Session, QueryClient>();

/** A session's lists, for all the tabs that share it. */
export function queriesOf(session: Session): QueryClient {
  const queries = caches.get(session) ?? followLists(session);
  caches.set(session, queries);
  return queries;
}

/** Every request on the wire has a visible cause, so nothing is retried or refetched unprompted. */
function followLists(session: Session): QueryClient {
  const queries = new QueryClient({
    defaultOptions: {
      queries: { retry: false, staleTime: Infinity, gcTime: Infinity, networkMode: "always", structuralSharing: false },
    },
  });

  const due = new Set<ListKind>();
  function refresh(kind: ListKind) {
    // A listing that is under way may be from before the change, and would pass for the one asked for here.
    if (queries.isFetching({ queryKey: [kind] })) return void setTimeout(refresh, REFRESH_DELAY_MS, kind);
    due.delete(kind);
    void queries.invalidateQueries({ queryKey: [kind] });
  }
  session.onNotification((method) => {
    const capability = /^notifications\/(\w+)\/list_changed$/.exec(method)?.[1];
    if (!capability) return;
    for (const kind of LIST_KINDS.filter((one) => LISTS[one].capability === capability && !due.has(one))) {
      due.add(kind);
      setTimeout(refresh, REFRESH_DELAY_MS, kind);
    }
  });
  session.state.subscribe(({ client, server }, before) => {
    if (!server && before.server) queries.clear();
    if (!client || client === before.client) return;
    void queries.invalidateQueries({ refetchType: "none" });
    // Nothing would list these again, so what the server had before its restart would stay.
    for (const kind of LIST_KINDS)
      if (declares(before.server, kind) && !declares(server, kind)) void queries.resetQueries({ queryKey: [kind] });
  });
  return queries;
}

/** Asks for the declared lists the moment a connection is made, so that the server writes them while the panes are drawn. */
export const listOnConnect = perTab((tab) => {
  const { session } = tab;
  const queries = queriesOf(session);
  const stop = session.state.subscribe(({ client, server }, before) => {
    if (!client || client === before.client) return;
    for (const kind of LIST_KINDS)
      if (isDeclared(tab, server, kind)) void queries.prefetchQuery(listQuery(session, kind));
  });
  tab.onClose(stop);
  return queries;
});

/** Resolves once a connection that is being made has failed, or has listed its tools. */
export async function firstListed(tab: Tab): Promise<void> {
  const queries = listOnConnect(tab);
  const { state } = tab;
  await new Promise<void>((resolve) => {
    const stop = state.subscribe(check);
    function check() {
      if (state.getState().status === "connecting") return;
      stop();
      resolve();
    }
    check();
  });
  const { client, server } = state.getState();
  if (client && isDeclared(tab, server, "tools")) await queries.prefetchQuery(listQuery(tab.session, "tools"));
}
