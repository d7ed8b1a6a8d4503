import { useMemo } from "react";
import type { ToolCall } from "../../../core/features/chat/turns";
import type { JsonObject } from "../../../core/json/value";
import { Boundary } from "../../kit/boundary";
import { Button } from "../../kit/button";
import { Fold } from "../../kit/section";
import { Running } from "../../panes/call/running";
import { TabContext, useQuestionCount, useTab } from "../../state/tab/context";
import type { Run } from "../../state/tab/runs";
import { Slot } from "../../state/tab/slot";
import type { Tab } from "../../state/tab/tab";
import { ErrorContent } from "../../views/content/error-content";
import { ResultContent } from "../../views/content/result-content";
import { TextView } from "../../views/viewer/text-view";
import { textOfParts } from "./attachments";
import { showTab } from "./links";
import { cancelled } from "../../../core/client/protocol/failures";

/** A call in the shape that the views of results take. */
function runOf({ status, first, last, progress, task, findings }: ToolCall): Run {
  const isGivenUp = status === "stopped" || status === "denied" || status === "not-run";
  const failure = status === "failed" ? findings.at(-1) : isGivenUp ? cancelled().finding : undefined;
  return { id: -1, item: "", running: status === "running", first, last, progress, task, failure };
}

export function CallProgress({ call, tab }: { call: ToolCall; tab: Tab }) {
  const isElsewhere = useTab() !== tab;
  const isAsked = useQuestionCount(tab) > 0;
  return (
    <TabContext value={tab}>
      <Running run={runOf(call)} />
      {isElsewhere && isAsked && (
        <Button className="self-start" onClick={() => showTab(tab)}>
          Answer in that server's tab
        </Button>
      )}
    </TabContext>
  );
}

/** `isEarly` shows the tool's view before the call is sent. */
type Props = { call: ToolCall; tab?: Tab; definition?: JsonObject; isEarly: boolean };

export function CallResult({ call, tab, definition, isEarly }: Props) {
  const { answer, sent } = call;
  const run = useMemo(() => runOf(call), [call]);
  if (!call.first && !sent && !isEarly) return null;
  return (
    <div className="mt-1 flex flex-col gap-2 border-t pt-2 empty:hidden">
      <Boundary>
        {tab && definition && (
          <TabContext value={tab}>
            <Slot slot="ResultView" tool={definition} run={run} isRaw={false} draft={call.argumentsText} />
          </TabContext>
        )}
        {answer?.error !== undefined ? (
          <ErrorContent error={answer.error} />
        ) : (
          answer && <ResultContent method="tools/call" result={answer.result} />
        )}
      </Boundary>
      {sent && (
        <Fold title="What the model is told" startOpen={!answer}>
          <TextView text={textOfParts(sent.parts)} label="What the model is told" />
        </Fold>
      )}
    </div>
  );
}
