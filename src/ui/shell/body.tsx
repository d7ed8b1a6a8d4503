import { useEffect, useState } from "react";
import { sleep } from "../../core/base/wait";
import { Waiting } from "../kit/empty";
import { onDemand } from "../kit/on-demand";
import { useSession, useTab, useView } from "../state/tab/context";
import { FirstScreen } from "./first-screen";
import { Welcome } from "./welcome";
import { withEngine } from "../state/app/app-state";

/** A server that is quicker than this is drawn once, with its tools, and not as three waiting screens before them. */
const PATIENCE_MS = 300;

const loadWorkspace = () => withEngine(import("../panes/workspace/workspace"));
const Workspace = onDemand(async () => (await loadWorkspace()).Workspace, FirstScreen);

export const preloadWorkspace = Workspace.preload;

/** All below a tab's bar: the first screen, and from the first connection on the workspace. */
export function Body() {
  const tab = useTab();
  const isIdle = useSession((state) => state.status === "idle");
  const hasAddress = useView((view) => view.config.address !== "");
  const [isUnderWay, setUnderWay] = useState(!isIdle);
  useEffect(() => {
    if (hasAddress) preloadWorkspace();
  }, [hasAddress]);
  useEffect(() => {
    if (isIdle || isUnderWay) return;
    const listed = loadWorkspace().then(({ firstListed }) => firstListed(tab));
    // If the code does not load, the workspace says so.
    void Promise.race([sleep(PATIENCE_MS), listed.catch(() => {})]).then(() => setUnderWay(true));
  }, [tab, isIdle, isUnderWay]);

  if (!isUnderWay) return <FirstScreen />;
  return <Workspace idle={tab.kind === "trace" ? <Waiting>Waiting for the first message…</Waiting> : <Welcome />} />;
}
