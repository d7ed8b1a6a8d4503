import { ListTree, X } from "lucide-react";
import { useState } from "react";
import type { Verdict, Verdicts } from "../core/trace/file/html";
import { Badge, type Tone } from "../ui/kit/badge";
import { Button } from "../ui/kit/button";
import { Checkbox } from "../ui/kit/inputs";
import { useNarrow } from "../ui/kit/measured";
import { usePaged } from "../ui/kit/paged";
import { useTab, useView } from "../ui/state/tab/context";
import type { Feature } from "../ui/state/tab/feature";

const TONES: Record<Verdict["status"], Tone> = {
  passed: "ok",
  failed: "bad",
  tolerated: "warn",
  unjudged: "warn",
  measured: "accent",
  skipped: "neutral",
};

const isTrouble = ({ status }: Verdict) => TONES[status] === "bad" || TONES[status] === "warn";

/** A report's steps or cases, each with its way into the log. */
export const verdictsFeature = (verdicts: Verdicts): Feature => ({
  section: { id: "verdicts", label: verdicts.of, group: "use", Pane: () => <VerdictList {...verdicts} /> },
});

function VerdictList({ of, summary, items }: Verdicts) {
  const trouble = items.filter(isTrouble);
  // Further down, the first failure would be out of sight.
  const rowsInSight = useNarrow() ? 1 : 4;
  const [onlyTrouble, setOnlyTrouble] = useState(items.findIndex(isTrouble) >= rowsInSight);
  const { shown, more } = usePaged(onlyTrouble ? trouble : items, 200);
  return (
    <section aria-label={of} tabIndex={0} className="h-full overflow-y-auto">
      <div className="sticky top-0 z-10 flex flex-wrap items-center gap-x-4 border-b bg-surface px-3 py-1.5">
        <h2 className="font-semibold">{summary}</h2>
        {trouble.length > 0 && trouble.length < items.length && (
          <Checkbox checked={onlyTrouble} onChange={({ target }) => setOnlyTrouble(target.checked)}>
            Only failures
          </Checkbox>
        )}
      </div>
      <ol>
        {shown.map((item) => (
          <Row key={items.indexOf(item)} {...item} />
        ))}
      </ol>
      {more && <div className="px-3 py-1.5">{more}</div>}
    </section>
  );
}

function Row({ name, status, facts, notes, links }: Verdict) {
  return (
    <li className="flex items-start gap-2 border-b px-3 py-1.5">
      <Badge tone={TONES[status]} className="mt-0.75 w-18 justify-center">
        {status}
      </Badge>
      <div className="min-w-0 flex-1">
        <div className="flex min-h-6 flex-wrap items-center gap-x-2 gap-y-1">
          <span className="font-medium wrap-anywhere">{name}</span>
          <span className="text-xs wrap-anywhere text-muted">{facts}</span>
          <Links name={name} links={links} />
        </div>
        {notes.map((note, index) => (
          <p
            key={index}
            className={`mt-0.5 font-mono text-xs wrap-anywhere whitespace-pre-wrap ${status === "failed" ? "text-bad" : "text-warn"}`}
          >
            {note}
          </p>
        ))}
      </div>
    </li>
  );
}

function Links({ name, links }: Pick<Verdict, "name" | "links">) {
  const tab = useTab();
  const row = useView((view) => view.row);
  const failedFirst = links.toSorted((a, b) => Number(b.failed ?? false) - Number(a.failed ?? false));
  const { shown, more } = usePaged(failedFirst, 6);
  return (
    <>
      {shown.map(({ label, seq, failed }) => (
        <Button
          key={seq}
          small
          icon={failed ? X : ListTree}
          aria-label={`${label} of ${name}${failed ? ", failed" : ""}: show in the log`}
          aria-current={row !== undefined && tab.session.trace.log.exchangeOf(seq)?.index === row}
          title="Show in the log"
          className={`aria-[current=true]:bg-selected ${failed ? "text-bad" : ""}`}
          onClick={() => tab.showEvent(seq)}
        >
          {label}
        </Button>
      ))}
      {more}
    </>
  );
}
