import { Session } from "../../../core/client/session";
import { REPLAY_ADDRESS } from "../../../core/client/settings/address";
import { DEFAULT_CONFIG, type ServerConfig } from "../../../core/client/settings/config";
import { replayNetwork } from "../../../core/features/replay/network";
import { newId, showTab } from "../../state/app/app-state";
import { serverLabel } from "../../state/app/label";
import { Tab } from "../../state/tab/tab";
import { isRevision } from "../../../core/base/spec/revisions";
import { recordedServer } from "../../../core/client/protocol/recorded";

/** The name of the trace that answers in each replay. */
export const sourceNames = new WeakMap<Tab, string>();

/** Opens a tab whose server is another tab's trace. Nothing of it is saved. */
export function openReplay(source: Tab): void {
  const { trace } = source.session;
  const { revision } = recordedServer(trace);
  const config: ServerConfig = {
    ...DEFAULT_CONFIG,
    address: REPLAY_ADDRESS,
    protocol: isRevision(revision) ? revision : "auto",
  };
  const name = serverLabel(source.view.getState());
  const host = { ...source.host, networkFor: () => replayNetwork(trace) };
  const tab = new Tab(newId(), { host, session: new Session() }, { config, alias: `Replay of ${name}` }, "replay");
  sourceNames.set(tab, name);
  for (const [item, values] of source.drafts) tab.drafts.set(item, values);
  showTab(tab);
  void tab.connect();
}
