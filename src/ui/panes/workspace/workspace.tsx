import { use, useDeferredValue, useEffect, useLayoutEffect, type ReactNode } from "react";
import { useStore } from "zustand";
import { useShallow } from "zustand/react/shallow";
import { listOnConnect } from "../../state/tab/lists";
import { ConnectionFailure, FailureFindings } from "../connection/connection-failure";
import { Boundary } from "../../kit/boundary";
import { Waiting } from "../../kit/empty";
import { useLayout } from "../../kit/layout";
import { useNarrow } from "../../kit/measured";
import { onDemand } from "../../kit/on-demand";
import { Split } from "../../kit/split";
import { LogPane } from "../log/log-pane";
import { useQuestionCount, useSession, useTab, useView } from "../../state/tab/context";
import type { Tab } from "../../state/tab/tab";
import { logStateOf } from "../log/log-state";
import { placeOfLog } from "../log/place";
import { LogControls } from "./log-controls";
import { SectionTabs } from "./section-tabs";
import { sectionsOf } from "./sections";
import { Features, Slot } from "../../state/tab/slot";

export { firstListed } from "../../state/tab/lists";

const InputPanel = onDemand(async () => (await import("../inputs/input-panel")).InputPanel);

type Props = {
  /** Shown until there is a server. */
  idle: ReactNode;
  /** Shown in place of the failure and the notices. It renders nothing while all is well. */
  trouble?: ReactNode;
};

/** A server's panes, and its log below or beside them. */
export function Workspace(props: Props) {
  const tab = useTab();
  useLayoutEffect(() => void listOnConnect(tab), [tab]);
  const asked = useQuestionCount(tab) > 0;
  // The panes are what the user waits for, so the log is drawn right after them.
  const hasLog = useDeferredValue(true, false);
  const narrow = useNarrow();
  useEffect(() => (narrow ? closeRowOnLeaving(tab) : undefined), [tab, narrow]);
  const isReading = useView((view) => view.row !== undefined);
  const size = useStore(logStateOf(tab), (log) => log.size);
  const dock = useLayout((layout) => (size === "folded" ? "bottom" : layout.dock));
  const { name, share, atRight } = placeOfLog({ dock, narrow, isTrace: tab.kind === "trace", isReading });
  // A question must not wait behind the log.
  const fill = size === "folded" ? "first" : size === "maximised" && !asked ? "last" : undefined;
  return (
    <div className="min-h-0 flex-1">
      <Split vertical={!atRight} name={name} sizes={[100 - share, share]} fill={fill}>
        <div className="relative flex h-full flex-col">
          <div className="min-h-0 flex-1">
            <Boundary>
              <Panes {...props} />
            </Boundary>
          </div>
          <Boundary>{asked && <InputPanel />}</Boundary>
        </div>
        <Boundary>{hasLog && <LogPane tall={atRight && !fill} controls={<LogControls />} />}</Boundary>
      </Split>
    </div>
  );
}

/** On a narrow screen an open row would leave no room for the section or item that the user goes to. */
const closeRowOnLeaving = ({ view }: Tab) =>
  view.subscribe(({ row, section, selected }, before) => {
    if (row !== undefined && row === before.row && (section !== before.section || selected !== before.selected))
      view.setState({ row: undefined });
  });

function Panes({ idle, trouble }: Props) {
  const { status, server, failure } = useSession((state) => state);
  if (server) return <Sections trouble={trouble} />;
  if (failure && trouble) return <div className="h-full overflow-y-auto p-4">{trouble}</div>;
  if (failure) return <ConnectionFailure failure={failure} />;
  return status === "connecting" ? <Waiting>Connecting… The log shows each step.</Waiting> : idle;
}

function Sections({ trouble }: Pick<Props, "trouble">) {
  const tab = useTab();
  const section = useView((view) => view.section);
  const features = use(Features);
  const sections = useView(useShallow(() => sectionsOf(tab, features)));
  const Pane = sections.find(({ id }) => id === section)?.Pane;
  return (
    <div className="flex h-full flex-col">
      <SectionTabs sections={sections} />
      {trouble ? (
        <div className="max-h-2/3 shrink-0 overflow-y-auto border-b p-2 empty:hidden">{trouble}</div>
      ) : (
        <Notices />
      )}
      <div role="tabpanel" aria-label={section} className="min-h-0 flex-1">
        <Boundary key={section}>{Pane && <Pane />}</Boundary>
      </div>
    </div>
  );
}

function Notices() {
  const failure = useSession((state) => state.failure);
  return (
    <>
      {failure && (
        <div className="max-h-2/3 shrink-0 overflow-y-auto border-b p-2">
          <FailureFindings failure={failure} />
        </div>
      )}
      <Boundary>
        <Slot slot="Notice" />
      </Boundary>
    </>
  );
}
