import { Plus, X } from "lucide-react";
import { useState } from "react";
import { Button, IconButton } from "./button";
import { Input } from "./inputs";

type Pair = [string, string];
type Props = { noun: string; columns: Pair; placeholders: Pair; pairs: Pair[]; onChange: (pairs: Pair[]) => void };

/** Rows of two texts, such as headers. */
export function PairList({ noun, columns, placeholders, pairs, onChange }: Props) {
  const [added, setAdded] = useState<number>();
  function add() {
    setAdded(pairs.length);
    onChange([...pairs, ["", ""]]);
  }
  return (
    <div className="flex flex-col items-start gap-1.5">
      {pairs.map((pair, row) => (
        <div key={row} className="flex w-full items-center gap-1.5">
          {pair.map((text, column) => (
            <Input
              key={column}
              autoFocus={row === added && column === 0}
              aria-label={`${columns[column]} of ${noun} ${row + 1}`}
              placeholder={placeholders[column]}
              value={text}
              onChange={({ target }) =>
                onChange(pairs.with(row, column === 0 ? [target.value, pair[1]] : [pair[0], target.value]))
              }
              className="flex-1 font-mono text-xs"
            />
          ))}
          <IconButton icon={X} label={`Remove ${noun} ${row + 1}`} onClick={() => onChange(pairs.toSpliced(row, 1))} />
        </div>
      ))}
      <Button small icon={Plus} onClick={add}>
        Add {noun}
      </Button>
    </div>
  );
}
