import { ChevronRight } from "lucide-react";
import { useState, type ReactNode } from "react";

type Props = { title: string; actions?: ReactNode; children: ReactNode };

/** A titled part of a pane. */
export function Section({ title, actions, children }: Props) {
  return (
    <div className="flex min-w-0 flex-col gap-1.5">
      <div className="flex min-h-6 flex-wrap items-center gap-1">
        <h3 className="mr-auto text-xs font-semibold text-muted">{title}</h3>
        {actions}
      </div>
      {children}
    </div>
  );
}

/** A part that is drawn only once it is opened. */
export function Fold({ title, children, startOpen = false }: Omit<Props, "actions"> & { startOpen?: boolean }) {
  const [open, setOpen] = useState(startOpen);
  return (
    <details open={open} onToggle={(event) => setOpen(event.currentTarget.open)} className="min-w-0">
      <summary className="flex h-6 w-fit list-none items-center gap-1 rounded text-xs font-semibold text-muted hover:text-ink">
        <ChevronRight className={open ? "rotate-90" : undefined} />
        {title}
      </summary>
      {open && <div className="mt-1 flex flex-col gap-2">{children}</div>}
    </details>
  );
}
