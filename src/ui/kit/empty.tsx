import { LoaderCircle } from "lucide-react";
import type { ReactNode } from "react";

/** Stands in for content that is not there, and says what to do next. */
export function Empty({ title, children }: { title: string; children?: ReactNode }) {
  return (
    <div className="flex h-full min-h-20 flex-col items-center justify-center gap-1.5 p-4 text-center text-muted">
      <p className="font-medium wrap-anywhere text-ink">{title}</p>
      {children}
    </div>
  );
}

export const Spinner = () => <LoaderCircle className="motion-safe:animate-spin" />;

export function Waiting({ children }: { children: ReactNode }) {
  return (
    <div role="status" className="flex h-full min-h-20 items-center justify-center gap-2 p-4 text-muted">
      <Spinner />
      {children}
    </div>
  );
}
