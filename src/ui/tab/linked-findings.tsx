import type { Finding } from "../../core/finding";
import { Findings } from "../kit/findings";
import { useTab } from "./context";

/** Findings, each with a way to its evidence in the log. */
export function LinkedFindings({ findings, className }: { findings: readonly Finding[]; className?: string }) {
  const tab = useTab();
  const link = ({ evidence: [seq] }: Finding) =>
    seq !== undefined && (
      <button type="button" className="rounded text-accent hover:underline" onClick={() => tab.showEvent(seq)}>
        Show in the log
      </button>
    );
  return <Findings findings={findings} className={className} actions={link} />;
}
