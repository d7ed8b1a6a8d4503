import { Download, Play, Square } from "lucide-react";
import { useMemo, useRef, type ReactNode } from "react";
import { declaresList } from "../../../core/client/protocol/lists";
import { checkMarkdown } from "../../../core/features/checks/markdown";
import { checkReport, maskReport, type RuleGroup, checkTrace } from "../../../core/features/checks/report";
import { maskText } from "../../../core/secrets";
import { Button, TextButton } from "../../kit/button";
import { download } from "../../kit/download";
import { Empty, Spinner, Waiting } from "../../kit/empty";
import { useSession, useTab } from "../../state/tab/context";
import { redactorOf } from "../../state/tab/redactor";
import { useLists } from "../../state/tab/use-list";
import { Grading } from "./grading";
import { Outcomes } from "./outcomes";
import { RuleGroups } from "./rule-groups";
import { designGlance, protocolGlance, Summary, tokensGlance, type PartName, hostsGlance } from "./summary";
import { TokenChart } from "./token-chart";
import { useActive, useIgnored, type PassiveResult } from "./use-check";
import { useCosts } from "./use-costs";
import { HostTable } from "./hosts/host-table";
import { useFollowed } from "../../state/tab/use-followed";
import { hostTotals } from "../../../core/features/hosts/report";
import { useHostReport } from "./hosts/use-hosts";

export function CheckPane() {
  // The rules read the lists from the trace, so they must have been asked for.
  useLists();
  const passive = useFollowed(checkTrace);
  if (!passive) return <Waiting>Reading the log</Waiting>;
  if (passive.outcomes.length === 0 && passive.findings.length === 0)
    return <Empty title="Nothing to check yet">The rules run on whatever a server sends. Connect to one.</Empty>;
  return <Report passive={passive} />;
}

function Report({ passive }: { passive: PassiveResult }) {
  const tab = useTab();
  const { client, server } = useSession((state) => state);
  const isLive = tab.kind !== "trace";
  const { stop, probed, graded, probeFailure, gradeFailure, probe, grade } = useActive();
  const [ignored, setIgnored] = useIgnored();
  const costs = useCosts(passive.tools);
  const pane = useRef<HTMLDivElement>(null);
  const report = useMemo(() => {
    const findings = [...(graded ?? []), probeFailure, gradeFailure].filter((finding) => finding !== undefined);
    return checkReport([passive, ...(probed ? [probed] : []), { findings }], ignored);
  }, [passive, probed, graded, probeFailure, gradeFailure, ignored]);
  const hosts = useHostReport();
  const totals = useMemo(() => hosts && hostTotals(hosts), [hosts]);

  function goTo(name: string) {
    const heading = pane.current?.querySelector<HTMLElement>(`[data-part=${name}]`);
    heading?.focus({ preventScroll: true });
    heading?.scrollIntoView({ block: "start" });
  }
  function exportMarkdown() {
    if (!costs || !hosts) return;
    const { known } = redactorOf(tab);
    const about = [tab.view.getState().name, server?.revision].filter(Boolean).join(" · ");
    const text = checkMarkdown(maskReport(report, tab.session.trace, known), {
      server: about,
      hosts,
      costs,
    });
    download("check.md", maskText(text, known));
  }
  const switchOff = ({ id }: RuleGroup) => (
    <TextButton aria-label={`Switch off ${id}`} onClick={() => setIgnored(id, true)}>
      Switch off
    </TextButton>
  );

  return (
    <div ref={pane} role="region" aria-label="Check" tabIndex={0} className="@container h-full overflow-y-auto p-4">
      <div className="mx-auto flex max-w-6xl flex-col gap-5">
        <h2 className="sr-only">Check</h2>
        <Summary
          glances={{
            Protocol: protocolGlance(report),
            Hosts: hostsGlance(totals),
            Design: designGlance(report),
            Tokens: tokensGlance(costs),
          }}
          onPick={goTo}
        />
        <Part
          name="Protocol"
          actions={
            <>
              {stop && <Spinner />}
              <Button
                small
                icon={Download}
                disabled={!costs || !hosts}
                data-command="Export the check as Markdown"
                onClick={exportMarkdown}
              >
                Export as Markdown
              </Button>
              {isLive && (
                <Button
                  small
                  look={stop ? "plain" : "primary"}
                  icon={stop ? Square : Play}
                  disabled={!client}
                  data-command={stop ? "Stop the probes" : "Run probes"}
                  onClick={stop ?? probe}
                >
                  {stop ? "Stop" : "Run probes"}
                </Button>
              )}
            </>
          }
        >
          <p className="text-muted">
            The rules read everything in the log.
            {isLive && " Probes send odd requests on connections of their own, and call no tool."}
            {isLive && server?.transport === "stdio" && " They start further copies of the process."}
            {isLive && declaresList(server?.capabilities, "skills") && " They also read and verify every listed skill."}
          </p>
          <RuleGroups label="Findings" groups={report.groups.filter(({ isAdvice }) => !isAdvice)} />
          <div>
            <Outcomes report={report} />
          </div>
        </Part>
        <Part name="Hosts">
          <HostTable />
        </Part>
        <Part name="Design">
          <p className="text-muted">
            {report.advice.length > 0 ? "None of this advice breaks the specification." : "There is no advice."}
          </p>
          <RuleGroups label="Advice" groups={report.groups.filter(({ isAdvice }) => isAdvice)} action={switchOff} />
          {ignored.map((id) => (
            <p key={id} className="text-xs text-muted">
              <code>{id}</code> is off.{" "}
              <TextButton aria-label={`Switch on ${id}`} onClick={() => setIgnored(id, false)}>
                Switch on
              </TextButton>
            </p>
          ))}
          {isLive && passive.tools.length > 0 && (
            <Grading
              tools={passive.tools}
              disabled={!client || Boolean(stop)}
              isDone={Boolean(graded)}
              onGrade={grade}
            />
          )}
        </Part>
        <Part name="Tokens">{costs ? <TokenChart costs={costs} /> : <Waiting>Counting…</Waiting>}</Part>
      </div>
    </div>
  );
}

function Part({ name, actions, children }: { name: PartName; actions?: ReactNode; children: ReactNode }) {
  return (
    <div className="flex flex-col gap-2">
      <div className="flex flex-wrap items-center gap-2">
        <h3 data-part={name} tabIndex={-1} className="mr-auto scroll-mt-3 text-base font-semibold outline-none">
          {name}
        </h3>
        {actions}
      </div>
      {children}
    </div>
  );
}
