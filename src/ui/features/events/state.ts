import { createStore } from "zustand/vanilla";
import type { Finding } from "../../../core/base/finding";
import { Feeds } from "../../../core/client/extensions/events/feeds";
import { pollEvents, streamEvents, type Subscription } from "../../../core/client/extensions/events/subscribe";
import { runJob, type Job } from "../../state/tab/job";
import { queriesOf } from "../../state/tab/lists";
import { perTab } from "../../state/tab/per-tab";
import type { Tab } from "../../state/tab/tab";

export type Mode = "Stream" | "Poll";

/** Its result says why the server closed it. */
export type Watch = Job<{ mode: Mode }, Finding | undefined>;

export const KINDS_KEY = ["events"];

export const feedsOf = perTab((tab) => new Feeds(tab.session.trace));

/** `watches` has the latest subscription to each kind. They go on while another section is shown. */
export const eventsOf = perTab((tab) => {
  const { session } = tab;
  tab.onClose(
    session.onNotification((method) => {
      if (method === "notifications/events/list_changed")
        void queriesOf(session).invalidateQueries({ queryKey: KINDS_KEY }, { cancelRefetch: false });
    }),
  );
  const state = createStore(() => ({ selected: undefined as string | undefined, watches: new Map<string, Watch>() }));
  // The log outlives a change of address, but one server's cursor means nothing to another.
  tab.view.subscribe(({ connectedAddress }, before) => {
    if (connectedAddress === before.connectedAddress) return;
    for (const { stop } of state.getState().watches.values()) stop();
    feedsOf(tab).forget();
  });
  return state;
});

export function subscribe(tab: Tab, mode: Mode, subscription: Subscription): void {
  const { name } = subscription;
  if (eventsOf(tab).getState().watches.get(name)?.status === "running") return;
  const watch = mode === "Stream" ? streamEvents : pollEvents;
  void runJob(
    tab.closed,
    { mode },
    (signal) => watch(tab.session.client, subscription, signal),
    (job) => eventsOf(tab).setState(({ watches }) => ({ watches: new Map(watches).set(name, job) })),
  );
}
