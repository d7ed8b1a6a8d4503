import { useState } from "react";
import type { Change } from "../../core/compare/change";
import { formatCount } from "../../core/format";
import { Button } from "../kit/button";
import { Findings } from "../kit/findings";

const PAGE = 50;

export function ChangeList({ changes }: { changes: Change[] }) {
  const [shown, setShown] = useState(PAGE);
  return (
    <>
      <Findings findings={changes.slice(0, shown)} />
      {changes.length > shown && (
        <Button small className="self-start" onClick={() => setShown(shown + PAGE)}>
          Show more ({formatCount(changes.length - shown)} left)
        </Button>
      )}
    </>
  );
}
