import clsx from "clsx";
import { ChevronRight } from "lucide-react";
import { use, useMemo, useState } from "react";
import { clip, formatCount, plural } from "../../../core/base/format";
import type { ToolCost } from "../../../core/features/advice/cost";
import { strictDefinition } from "../../../core/features/advice/strict";
import { printJson } from "../../../core/json/print";
import { Badge } from "../../kit/badge";
import { Button, TextButton } from "../../kit/button";
import { CopyButton } from "../../kit/copy-button";
import { Spinner } from "../../kit/empty";
import { Findings } from "../../kit/findings";
import { Input } from "../../kit/inputs";
import { Offline } from "../../kit/offline";
import { usePaged } from "../../kit/paged";
import { Fold } from "../../kit/section";
import { useTab } from "../../state/tab/context";
import type { Costs } from "./use-costs";

const FIRST_ROWS = 15;
const MAX_OBSTACLES = 20;

/** What each tool costs a model, largest first. A row opens to whether it is ready for strict tool calling. */
export function TokenChart({ costs }: { costs: Costs }) {
  const { tools, total, isExact, isCounting, problem, count } = costs;
  const isOffline = use(Offline);
  const [filter, setFilter] = useState("");
  const matching = tools.filter(({ name }) => name.toLowerCase().includes(filter.toLowerCase()));
  const { shown, more } = usePaged(matching, FIRST_ROWS);
  return (
    <>
      <div className="flex flex-wrap items-center gap-2">
        <p role="status" className="grow basis-64 text-muted">
          The definitions of {plural(tools.length, "tool")} take {!isExact && "about "}
          {plural(total, "token")} of every request{isExact && ", by OpenAI's o200k tokenizer"}.
        </p>
        {!isExact && !isOffline && (
          <Button small disabled={isCounting} title="Loads OpenAI's o200k tokenizer, which is 1 MB" onClick={count}>
            {isCounting && <Spinner />}
            Count with a tokenizer
          </Button>
        )}
        {tools.length > FIRST_ROWS && (
          <Input
            type="search"
            aria-label="Find a tool"
            placeholder="Find a tool"
            className="h-6! text-xs"
            value={filter}
            onChange={({ target }) => setFilter(target.value)}
          />
        )}
      </div>
      {problem && <Findings findings={[problem]} />}
      <ul aria-label="Tokens per tool">
        {shown.map((cost, index) => (
          <Bar key={`${index} ${cost.name}`} cost={cost} largest={tools[0]?.tokens ?? 1} total={total} />
        ))}
      </ul>
      {matching.length === 0 && <p className="text-muted">No tool has that in its name.</p>}
      {more}
    </>
  );
}

function Bar({ cost, largest, total }: { cost: ToolCost; largest: number; total: number }) {
  const [open, setOpen] = useState(false);
  const share = Math.round((cost.tokens / total) * 100);
  return (
    <li>
      <button
        type="button"
        aria-expanded={open}
        onClick={() => setOpen(!open)}
        className="flex h-6 w-full items-center gap-2 rounded px-1 text-left text-xs tabular-nums hover:bg-hover"
      >
        <ChevronRight className={clsx("text-muted", open && "rotate-90")} />
        <code className="w-2/5 max-w-64 truncate" title={clip(cost.name, 200)}>
          {clip(cost.name, 200)}
        </code>
        <span className="min-w-0 flex-1">
          <span
            className="block h-2.5 min-w-0.5 rounded-xs bg-accent/70"
            style={{ width: `${(cost.tokens / largest) * 100}%` }}
          />
        </span>
        <span className="min-w-12 text-right">
          {formatCount(cost.tokens)}
          <span className="sr-only"> tokens</span>
        </span>
        <span className="w-9 text-right text-muted">{share || "<1"}%</span>
      </button>
      {open && <StrictReadiness {...cost} />}
    </li>
  );
}

function StrictReadiness({ name, tool }: ToolCost) {
  const tab = useTab();
  const { ready, obstacles, definition } = useMemo(() => strictDefinition(tool), [tool]);
  const mended = obstacles.every((obstacle) => obstacle.mended);
  return (
    <div className="mt-1 mb-2 ml-6.5 flex flex-col gap-1.5 border-l-2 pl-3">
      <div className="flex flex-wrap items-center gap-x-2">
        For strict tool calling:
        <Badge tone={ready ? "ok" : mended ? "neutral" : "warn"}>
          {ready ? "Strict as it is" : mended ? "Strict once tightened" : "Needs a redesign"}
        </Badge>
        <CopyButton
          iconOnly
          label={`Copy the strict definition of ${clip(name, 80)}`}
          text={() => printJson(definition, 2)}
        />
        <TextButton onClick={() => tab.open("tools", name)}>Open the tool</TextButton>
      </div>
      <ul className="list-disc pl-5 wrap-anywhere empty:hidden">
        {obstacles.slice(0, MAX_OBSTACLES).map((obstacle) => (
          <li key={obstacle.message} className={obstacle.mended ? undefined : "text-warn"}>
            {obstacle.message} {!obstacle.mended && "This needs your decision."}
          </li>
        ))}
        {obstacles.length > MAX_OBSTACLES && <li>And {formatCount(obstacles.length - MAX_OBSTACLES)} more.</li>}
      </ul>
      <Fold title="The strict definition">
        <pre className="rounded-md bg-panel p-2 text-xs wrap-anywhere whitespace-pre-wrap">
          {clip(printJson(definition, 2), 10_000)}
        </pre>
      </Fold>
    </div>
  );
}
