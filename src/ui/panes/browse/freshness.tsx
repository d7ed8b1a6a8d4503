import { useEffect, useState } from "react";
import { clip, formatDuration } from "../../../core/base/format";
import { MAX_DELAY_MS } from "../../../core/base/wait";
import type { Freshness } from "../../../core/client/protocol/lists";

/** How long the server lets a list be kept. Give it a new `key` with each listing. */
export function FreshnessNote({ ttlMs, staleAt, scope }: Freshness) {
  const [isStale, setStale] = useState(() => Date.now() >= staleAt);
  useEffect(() => {
    const timer = setTimeout(setStale, Math.min(staleAt - Date.now(), MAX_DELAY_MS), true);
    return () => clearTimeout(timer);
  }, [staleAt]);
  const keptFor = formatDuration(ttlMs);
  return (
    <p className="shrink-0 truncate border-t px-3 py-1 text-xs text-muted" title={`ttlMs: ${ttlMs}`}>
      {ttlMs === 0 ? (
        "Not to be cached"
      ) : isStale ? (
        <span className="text-warn">Stale: it was fresh for {keptFor}</span>
      ) : (
        `Fresh for ${keptFor}`
      )}
      {scope && ` · ${clip(scope, 20)}`}
    </p>
  );
}
