import { BookOpen } from "lucide-react";
import { useTab } from "../../state/tab/context";
import { MANUAL } from "../../state/tab/manual";

/** A link into the manual, where there is one: an embed and an exported file have none. */
export function ManualLink({ to, children }: { to: keyof typeof MANUAL; children: string }) {
  if (!useTab().host.hasManual) return null;
  return (
    <a
      href={MANUAL[to]}
      target="_blank"
      className="inline-flex shrink-0 items-center gap-1 rounded text-xs font-medium text-accent hover:underline"
    >
      <BookOpen />
      {children}
    </a>
  );
}
