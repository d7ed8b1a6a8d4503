import { useQuery } from "@tanstack/react-query";
import { listAll, type ListKind, LISTS } from "../../core/client/lists";
import { useSession, useTab } from "../tab/context";
import { queriesOf } from "./queries";

/** A list is read as soon as the server declares it; otherwise only when the user asks. */
export function useList(kind: ListKind) {
  const tab = useTab();
  const { client, server } = useSession((state) => state);
  const isLeftOut = kind !== "tools" && tab.view.getState().onlyTools !== undefined;
  const declared = Boolean(server?.capabilities[LISTS[kind].capability]) && !isLeftOut;
  const query = useQuery(
    {
      queryKey: [kind],
      enabled: Boolean(client) && declared,
      async queryFn() {
        const current = tab.session.client;
        const listing = await listAll(current, kind);
        // A list that was cut short by a disconnect must not replace the whole one from before.
        if (!current.rpc.isOpen) throw new Error("The connection closed.");
        const { onlyTools } = tab.view.getState();
        return onlyTools
          ? {
              ...listing,
              items: listing.items.filter(({ name }) => onlyTools.some((only) => only === name)),
              rejected: [],
            }
          : listing;
      },
    },
    queriesOf(tab),
  );
  return {
    data: query.data,
    isFetching: query.isFetching,
    refetch: query.refetch,
    declared,
    connected: Boolean(client),
  };
}

export function useLists() {
  return {
    tools: useList("tools"),
    resources: useList("resources"),
    templates: useList("templates"),
    prompts: useList("prompts"),
  };
}
