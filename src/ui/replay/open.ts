import { DEFAULT_CONFIG, type ServerConfig } from "../../core/client/config";
import { DEMO_ADDRESS } from "../../core/client/endpoint";
import { replayNetwork } from "../../core/replay/network";
import { isRevision } from "../../core/revisions";
import { seenServer } from "../../core/trace/seen";
import { newId, showTab } from "../app/app-state";
import { labelOf } from "../app/label";
import type { Memory, SavedCall } from "../tab/memory";
import { Tab } from "../tab/tab";

/** Forms keep their values in the tab's drafts, so only saved calls need a place. */
function passingMemory(): Memory {
  const saved = new Map<string, SavedCall[]>();
  return {
    values: () => undefined,
    remember() {},
    calls: (item) => saved.get(item) ?? [],
    saveCalls: (item, calls) => void saved.set(item, calls),
  };
}

/** Opens a tab whose server is another tab's trace. Nothing of it is saved. */
export function openReplay(source: Tab): void {
  const { trace } = source.session;
  const { revision } = seenServer(trace);
  const config: ServerConfig = {
    ...DEFAULT_CONFIG,
    address: DEMO_ADDRESS,
    protocol: isRevision(revision) ? revision : "auto",
  };
  const replayOf = labelOf(source.view.getState());
  const memory = passingMemory();
  const host = { networkFor: () => replayNetwork(trace), memoryFor: () => memory };
  const tab = new Tab(newId(), host, { config, replayOf, alias: `Replay of ${replayOf}` });
  for (const [item, values] of source.drafts) tab.drafts.set(item, values);
  showTab(tab);
  void tab.connect();
}
