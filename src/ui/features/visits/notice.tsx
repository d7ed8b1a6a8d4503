import { X } from "lucide-react";
import { clip } from "../../../core/base/format";
import { webUrl } from "../../../core/base/web-url";
import { asString, at, type Json } from "../../../core/json/value";
import { IconButton } from "../../kit/button";
import { useTab } from "../../state/tab/context";
import { completedVisit } from "./completed";

export function CompletedNotice({ params }: { params: Json }) {
  const completed = completedVisit(useTab());
  const host = webUrl(asString(at(params, "url")) ?? "")?.host;
  return (
    <section
      aria-label="Completed visit"
      className="flex shrink-0 items-start gap-1 border-b border-l-4 border-l-ok px-2 py-1"
    >
      <p role="status" className="min-w-0 flex-1 leading-6 wrap-anywhere">
        The server says that you have finished on {host ? <strong>{clip(host, 100)}</strong> : "its page"}. If a call
        failed for want of that, run it again.
      </p>
      <IconButton icon={X} label="Dismiss the notice" onClick={() => completed.setState(undefined, true)} />
    </section>
  );
}
