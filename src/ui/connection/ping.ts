import type { Tab } from "../tab/tab";

export const PING_ITEM = "server";

export function ping({ runs, session, view }: Tab): void {
  view.setState({ section: "server", shownRun: undefined });
  void runs.start(PING_ITEM, (options) =>
    session.client.request(session.client.modern ? "server/discover" : "ping", undefined, options),
  );
}
