import clsx from "clsx";
import { ChevronRight } from "lucide-react";
import { Badge } from "../../ui/kit/badge";
import { CopyButton } from "../../ui/kit/copy-button";
import { HttpHead } from "../../ui/panes/log/http-head";
import { Body } from "./body";
import type { Step } from "./steps";

type Props = { step: Step; open: boolean; withHeaders: boolean; onToggle: () => void };

const Head = ({ event }: { event: NonNullable<Step["head"]> }) => (
  <div className="rounded-md border px-2.5 py-2">
    <HttpHead event={event} />
  </div>
);

export function StepView({ step, open, withHeaders, onToggle }: Props) {
  const { number, from, to, isOutgoing, title, about, sort, isError, body, head, receipt, note } = step;
  return (
    <li>
      <button
        type="button"
        aria-expanded={open}
        onClick={onToggle}
        className="flex w-full items-start gap-2 px-3 py-1.5 text-left text-xs hover:bg-hover"
      >
        <ChevronRight className={clsx("mt-0.5 text-muted", open && "rotate-90")} />
        <span className="min-w-6 text-muted tabular-nums">{number}</span>
        <span className="flex min-w-0 flex-1 flex-wrap items-center gap-x-2 gap-y-0.5">
          <Badge tone={isOutgoing ? "accent" : "neutral"}>
            {from} → {to}
          </Badge>
          <span className={clsx("font-mono font-semibold wrap-anywhere", isError && "text-bad")}>{title}</span>
          <span className="min-w-0 flex-1 basis-20 truncate font-mono text-muted empty:hidden">{about}</span>
          <span className={clsx("ml-auto", isError ? "text-bad" : "text-muted")}>{sort}</span>
        </span>
      </button>
      {open && (
        <div className="flex flex-col gap-2 px-3 pb-3">
          {(withHeaders || !body) && head && <Head event={head} />}
          {body && (
            <div className="relative flex flex-col gap-2 rounded-md bg-panel px-2.5 py-2">
              <div className="absolute top-0 right-0 p-1">
                <CopyButton iconOnly label={`Copy message ${number}`} text={() => body} />
              </div>
              <Body text={body} />
            </div>
          )}
          {withHeaders && receipt && <Head event={receipt} />}
          {note && <p className="text-xs wrap-anywhere text-muted">{note}</p>}
        </div>
      )}
    </li>
  );
}
