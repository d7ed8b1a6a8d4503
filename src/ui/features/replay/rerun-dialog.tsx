import { useCallback, useState } from "react";
import { useStore } from "zustand";
import { formatCount, plural } from "../../../core/base/format";
import { describeSide } from "../../../core/json/diff";
import { asString } from "../../../core/json/value";
import { isRedacted, mayDestroy, rerunnable } from "../../../core/features/replay/rerun";
import { app } from "../../state/app/app-state";
import { serverLabel } from "../../state/app/label";
import { Badge } from "../../kit/badge";
import { Button } from "../../kit/button";
import { Dialog, DialogFooter } from "../../kit/dialog";
import { Waiting } from "../../kit/empty";
import { Labelled, Select } from "../../kit/inputs";
import { usePaged } from "../../kit/paged";
import { useAsync } from "../../kit/use-async";
import { useTab } from "../../state/tab/context";
import { rerunOf, startRerun } from "./reports";
import { RequestName, RerunReport } from "./rerun-report";
import type { RecordedRequest } from "../../../core/features/replay/requests";

export function RerunDialog({ onClose }: { onClose: () => void }) {
  const tab = useTab();
  const job = useStore(rerunOf(tab).state);
  const requests = useAsync(useCallback(() => rerunnable(tab.session.trace), [tab]));
  return (
    <Dialog title="Re-run against a server" wide onClose={onClose}>
      {job ? (
        <RerunReport job={job} onClose={onClose} />
      ) : requests ? (
        <Confirmation requests={requests} />
      ) : (
        <Waiting>Reading the trace…</Waiting>
      )}
    </Dialog>
  );
}

function Confirmation({ requests }: { requests: RecordedRequest[] }) {
  const tab = useTab();
  const [skipped, setSkipped] = useState<ReadonlySet<RecordedRequest>>(() => new Set(requests.filter(isRedacted)));
  const { shown: page, more } = usePaged(requests, 200);
  const [targetId, setTargetId] = useState<string>();
  const live = useStore(app, ({ tabs }) => tabs).filter(
    ({ kind, session }) => kind === "server" && session.state.getState().client,
  );
  const target = live.find(({ id }) => id === targetId) ?? live[0];
  if (requests.length === 0) return <p className="p-4 text-muted">This trace has no requests to send. Open another.</p>;
  if (!target) return <p className="p-4 text-muted">Connect to a server in another tab, then come back here.</p>;

  const tools = target.session.client.tools;
  const chosen = requests.filter((request) => !skipped.has(request));
  const toggle = (request: RecordedRequest) =>
    setSkipped(
      new Set(skipped.has(request) ? [...skipped].filter((other) => other !== request) : [...skipped, request]),
    );
  return (
    <>
      <div className="flex flex-col gap-2 border-b p-4">
        <Labelled label="Server">
          <Select value={target.id} onChange={(event) => setTargetId(event.target.value)}>
            {live.map(({ id, view }) => (
              <option key={id} value={id}>
                {serverLabel(view.getState())}
              </option>
            ))}
          </Select>
        </Labelled>
        <p className="text-muted">
          These requests are sent in order, and the tools really run. Untick any to skip it.
          {more && ` The list shows the first ${formatCount(page.length)} of ${formatCount(requests.length)}.`}
        </p>
      </div>
      <ul aria-label="Requests" className="min-h-0 divide-y overflow-y-auto">
        {page.map((request) => {
          const isCall = request.exchange.method === "tools/call";
          const shown = isCall ? request.params.arguments : request.params;
          return (
            <li key={request.exchange.index} className="px-4 py-1.5">
              <label className="flex flex-wrap items-center gap-x-2">
                <input
                  type="checkbox"
                  className="size-3.5"
                  checked={!skipped.has(request)}
                  onChange={() => toggle(request)}
                />
                <RequestName request={request} />
                <span className="flex gap-2 pl-5.5 empty:hidden">
                  {isCall && mayDestroy(tools.get(asString(request.params.name) ?? "")) && (
                    <Badge tone="bad">May be destructive</Badge>
                  )}
                  {isRedacted(request) && <Badge tone="warn">Redacted arguments</Badge>}
                </span>
              </label>
              <p className="pl-5.5 font-mono text-xs wrap-anywhere text-muted">
                {describeSide(shown ?? {}, 2000).replace(/^\{\}$/, "")}
              </p>
            </li>
          );
        })}
        {more && <li className="px-4 py-1.5">{more}</li>}
      </ul>
      <DialogFooter>
        <Button look="primary" disabled={chosen.length === 0} onClick={() => void startRerun(tab, target, chosen)}>
          Send {plural(chosen.length, "request")}
        </Button>
      </DialogFooter>
    </>
  );
}
