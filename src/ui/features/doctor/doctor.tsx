import { Cable, RefreshCw } from "lucide-react";
import { useState } from "react";
import { useStore } from "zustand";
import { noBridge } from "../../../core/features/bridge/pipe";
import { normalizeUrl } from "../../../core/client/settings/address";
import { markdownReport } from "../../../core/features/doctor/report";
import type { Failure } from "../../../core/base/finding";
import { bridge } from "../../state/app/pairing";
import { Button } from "../../kit/button";
import { CopyButton } from "../../kit/copy-button";
import { Empty } from "../../kit/empty";
import { useSession, useTab, useView } from "../../state/tab/context";
import { ManualLink } from "../../views/manual/manual-link";
import { DiagnosedFindings } from "./doctor-findings";
import { FixSnippets } from "./fix-snippets";
import { Ladder } from "./ladder";
import { useDiagnosis } from "./use-diagnosis";

/** The findings, the ladder and the fix: for a failed connection, or without `failure` for one that works. */
export function Doctor({ failure }: { failure?: Failure }) {
  const tab = useTab();
  const { diagnosis, findings, running, again } = useDiagnosis(failure);
  const isDirect = useView((view) => view.config.route === "direct");
  const paired = useStore(bridge, ({ pipe }) => pipe !== undefined);
  const [wantsBridge, setWantsBridge] = useState(false);
  const betterPath = findings.find((finding) => finding.betterPath)?.betterPath;
  function connectTo(pathname: string) {
    tab.configure({ address: Object.assign(normalizeUrl(tab.connectedConfig.address), { pathname }).href });
    void tab.connect();
  }
  return (
    <div className="@container">
      <div className="flex flex-col gap-4 @2xl:flex-row">
        <div className="flex min-w-0 flex-1 flex-col gap-3">
          <DiagnosedFindings findings={findings} running={running} />
          {!running && findings.length === 0 && (
            <p className="rounded-md bg-ok-soft px-2.5 py-2 font-medium">
              No fault was found for pages of {diagnosis?.origin}.
            </p>
          )}
          <div className="flex flex-wrap items-center gap-2">
            {betterPath && (
              <Button
                small
                look="primary"
                data-command={`Connect to ${betterPath}`}
                onClick={() => connectTo(betterPath)}
              >
                Connect to {betterPath}
              </Button>
            )}
            {/* After a failure the best check is to connect: if that fails again, the doctor runs again. */}
            <Button
              small
              icon={RefreshCw}
              data-command="Check the connection again"
              onClick={failure ? () => void tab.connect() : again}
            >
              Check again
            </Button>
            {isDirect && findings.some(({ id }) => id !== "http/unauthorized") && (
              <Button
                small
                icon={Cable}
                data-command="Connect through the bridge"
                onClick={() => (paired ? tab.connectThroughBridge() : setWantsBridge(true))}
              >
                Connect through the bridge
              </Button>
            )}
            {diagnosis && <CopyButton label="Copy report" text={() => markdownReport(diagnosis, findings)} />}
            {diagnosis?.policy ? (
              <ManualLink to="cors">How to fix CORS</ManualLink>
            ) : (
              <ManualLink to="connecting">How connecting works</ManualLink>
            )}
          </div>
          {wantsBridge && !paired && <p className="wrap-anywhere">This page has no bridge. {noBridge().finding.fix}</p>}
          {diagnosis?.policy && <FixSnippets policy={diagnosis.policy} />}
        </div>
        {diagnosis && (
          <div className="flex shrink-0 flex-col gap-2 @2xl:w-48">
            <Ladder steps={diagnosis.ladder} />
            <p className="px-2 text-xs text-muted">
              {diagnosis.exact
                ? "Checked through the bridge, with the real headers."
                : "Checked from the page alone. With the bridge, the doctor reads the real headers."}
            </p>
          </div>
        )}
      </div>
    </div>
  );
}

export function DoctorPane() {
  const isUrl = useTab().hasUrl;
  const { status } = useSession((state) => state);
  if (!isUrl) return <Empty title="The doctor examines URLs">Connect to an HTTP or WebSocket server to use it.</Empty>;
  if (status !== "connected" && status !== "closed")
    return <Empty title="Not connected">The doctor runs once the server is connected.</Empty>;
  return (
    <div className="h-full overflow-y-auto p-4">
      <div className="mx-auto max-w-5xl">
        <Doctor />
      </div>
    </div>
  );
}
