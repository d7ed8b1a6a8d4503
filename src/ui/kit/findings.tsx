import clsx from "clsx";
import { CircleAlert, Info, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import type { Finding, Source } from "../../core/base/finding";
import { webUrl } from "../../core/base/web-url";
import { usePaged } from "./paged";

export const SEVERITY_LOOKS = {
  error: { Icon: CircleAlert, box: "bg-bad-soft", mark: "text-bad" },
  warning: { Icon: TriangleAlert, box: "bg-warn-soft", mark: "text-warn" },
  info: { Icon: Info, box: "bg-panel", mark: "text-muted" },
};

const SOURCES: Record<Source, string> = {
  server: "From the server",
  browser: "From the browser",
  network: "From the network",
  loupe: "From Loupe",
  input: "From your input",
};

type Props<Shown> = {
  findings: readonly Shown[];
  actions?: (finding: Shown) => ReactNode;
  /** The button that goes on from a finding. */
  remedy?: (finding: Shown) => ReactNode;
  /** For where the server's side is more than the server. */
  fromServer?: string;
  className?: string;
};

export function Findings<Shown extends Finding>({ findings, actions, remedy, fromServer, className }: Props<Shown>) {
  const { shown, more } = usePaged(findings);
  if (findings.length === 0) return null;
  return (
    <ul aria-label="Findings" className={clsx("flex flex-col gap-1.5", className)}>
      {shown.map((finding, index) => {
        const { Icon, box, mark } = SEVERITY_LOOKS[finding.severity];
        const link = webUrl(finding.link ?? "")?.href;
        const origin = finding.stored
          ? "Stored in the trace, not verified"
          : (finding.source === "server" && fromServer) || (finding.source && SOURCES[finding.source]);
        return (
          <li key={index} data-finding={finding.id} className={clsx("flex gap-2 rounded-md px-2.5 py-2", box)}>
            <Icon role="img" aria-label={finding.severity} className={clsx("mt-[3px]", mark)} />
            <div className="min-w-0 flex-1 wrap-anywhere">
              <p className="font-medium whitespace-pre-wrap">{finding.message}</p>
              <p className="whitespace-pre-wrap">{finding.fix}</p>
              {remedy?.(finding)}
              <div className="mt-0.5 flex flex-wrap items-center gap-x-3 text-xs text-muted">
                {origin && <span>{origin}</span>}
                <code>{finding.id}</code>
                {link && (
                  <a href={link} target="_blank" rel="noreferrer" className="rounded text-accent hover:underline">
                    Specification
                  </a>
                )}
                {actions?.(finding)}
              </div>
            </div>
          </li>
        );
      })}
      {more && <li>{more}</li>}
    </ul>
  );
}
