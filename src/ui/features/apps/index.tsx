import { viewUriOf } from "../../../core/client/extensions/apps/tool";
import { onDemand } from "../../kit/on-demand";
import { useTab, useView } from "../../state/tab/context";
import type { Feature } from "../../state/tab/feature";

const AppPane = onDemand(async () => (await import("./app-pane")).AppPane);

export const apps: Feature = {
  ResultView: function AppView({ tool, run, isRaw, draft }) {
    const { kind } = useTab();
    const uri = useView(({ config }) => config.capabilities.apps) && kind !== "trace" && viewUriOf(tool);
    return (
      uri && (
        <div hidden={isRaw}>
          <AppPane tool={tool} uri={uri} run={run} draft={draft} />
        </div>
      )
    );
  },
};
