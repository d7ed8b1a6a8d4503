import { useQuery } from "@tanstack/react-query";
import type { Listing, ListKind } from "../../../core/client/protocol/lists";
import { useSession, useTab, useView } from "./context";
import { isDeclared, listQuery, queriesOf } from "./lists";
import { useCallback } from "react";

const limited = (listing: Listing, names: string[]): Listing => ({
  ...listing,
  items: listing.items.filter(({ name }) => names.some((only) => only === name)),
  rejected: [],
});

/** A list is read as soon as the server declares it; otherwise only when the user asks, or if it is `needed`. */
export function useList(kind: ListKind, needed = false) {
  const tab = useTab();
  const { client, server } = useSession((state) => state);
  const onlyTools = useView((view) => view.onlyTools);
  const connected = Boolean(client);
  const declared = isDeclared(tab, server, kind);
  const select = useCallback(
    (listing: Listing) => (onlyTools && !needed ? limited(listing, onlyTools) : listing),
    [onlyTools, needed],
  );
  const { data, isFetching, refetch } = useQuery(
    { ...listQuery(tab.session, kind), select, enabled: connected && (declared || needed) },
    queriesOf(tab.session),
  );
  return { data, isFetching, refetch, declared, connected };
}

export function useLists() {
  return {
    tools: useList("tools"),
    resources: useList("resources"),
    templates: useList("templates"),
    prompts: useList("prompts"),
    skills: useList("skills"),
  };
}
