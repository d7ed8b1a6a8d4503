import clsx from "clsx";
import { SquareArrowOutUpRight, X } from "lucide-react";
import { useState } from "react";
import { useStore } from "zustand";
import { createStore } from "zustand/vanilla";
import { at } from "../../../core/json/value";
import { toCurl, toJsonText } from "../../../core/trace/copy";
import type { Exchange } from "../../../core/trace/exchange";
import { secretsOfTrace } from "../../../core/trace/redact/redactor";
import { IconButton } from "../../kit/button";
import { CopyButton } from "../../kit/copy-button";
import { Empty } from "../../kit/empty";
import { Findings } from "../../kit/findings";
import { Tabs } from "../../kit/tabs";
import { useSession, useTab } from "../../state/tab/context";
import { HttpView } from "./http-view";
import { Messages } from "./log-messages";
import { useFindings, useRuleFindings } from "./use-findings";
import { redactorOf } from "../../state/tab/redactor";
import { Slot } from "../../state/tab/slot";

/** Stays as the selection moves, so that rows can be compared in one view. */
const chosenView = createStore(() => "tree");

export function LogDetail({ exchange, onClose }: { exchange: Exchange; onClose: () => void }) {
  const client = useSession((state) => state.client);
  const [reveal, setReveal] = useState(false);
  const outputSchema =
    exchange.method === "tools/call" ? at(client?.tools.get(exchange.target), "outputSchema") : undefined;
  const findings = useRuleFindings(exchange, useFindings(exchange, { outputSchema }));
  const tabs = [
    ...(exchange.request || exchange.kind === "model" ? [{ id: "tree", label: "Message" }] : []),
    ...(exchange.kind === "http" ? [] : [{ id: "raw", label: "Raw" }]),
    ...(exchange.http.length > 0 ? [{ id: "http", label: "HTTP" }] : []),
    { id: "findings", label: "Findings", count: findings.length || undefined },
  ];
  const chosen = useStore(chosenView);
  const view = tabs.some(({ id }) => id === chosen) ? chosen : (tabs[0]?.id ?? chosen);
  const showsMessages = view === "tree" || view === "raw";

  return (
    <div role="group" aria-label="Exchange" className="@container flex h-full flex-col">
      <div className="flex shrink-0 items-center border-b pr-1.5 pl-1">
        <Tabs
          label="Views of the exchange"
          tabs={tabs}
          value={view}
          onChange={(id) => chosenView.setState(id, true)}
          className="mr-auto"
        />
        <Actions exchange={exchange} reveal={reveal} />
        <IconButton icon={X} label="Close the detail" onClick={onClose} />
      </div>
      <div
        role="tabpanel"
        aria-label={view}
        tabIndex={showsMessages ? undefined : 0}
        className={clsx("flex min-h-0 flex-1 flex-col", !showsMessages && "gap-2 overflow-y-auto px-3 py-2 *:shrink-0")}
      >
        {showsMessages && <Messages exchange={exchange} raw={view === "raw"} />}
        {view === "http" && <HttpView exchange={exchange} reveal={reveal} onReveal={setReveal} />}
        {view === "findings" &&
          (findings.length > 0 ? <Findings findings={findings} /> : <Empty title="No findings for this exchange" />)}
      </div>
    </div>
  );
}

function Actions({ exchange, reveal }: { exchange: Exchange; reveal: boolean }) {
  const tab = useTab();
  const run = useStore(tab.runs.all, (runs) =>
    runs.findLast(({ item, first, last }) => item && (first === exchange || last === exchange)),
  );
  const [http] = exchange.http;
  const { trace } = tab.session;
  const known = () => secretsOfTrace(tab.session.trace, redactorOf(tab).known);
  const body =
    http?.request.method === "POST"
      ? (trace.log.exchangeOf(http.request.seq)?.request?.event.text ?? http.request.body)
      : undefined;

  return (
    <>
      <CopyButton label="JSON" text={() => toJsonText(exchange, known())} />
      {http && <CopyButton label="cURL" text={() => toCurl(http, body, reveal, known())} />}
      <Slot slot="RowAction" exchange={exchange} />
      {run && (
        <IconButton
          icon={SquareArrowOutUpRight}
          label="Show the result"
          text="Result"
          textFrom="wide"
          onClick={() => tab.showRun(run)}
        />
      )}
    </>
  );
}
