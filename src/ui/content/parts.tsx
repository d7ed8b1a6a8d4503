import { Fragment, useState, type ReactNode } from "react";
import { formatCount } from "../../core/format";
import type { Json } from "../../core/json/value";
import { Button } from "../kit/button";
import { JsonTree } from "../viewer/json-tree";

type PartProps = { heading: ReactNode; actions?: ReactNode; children?: ReactNode };

/** One piece of a result: a quiet line that says what it is, then the thing itself. */
export function Part({ heading, actions, children }: PartProps) {
  return (
    <div className="flex min-w-0 flex-col gap-1">
      <div className="flex min-h-6 flex-wrap items-center gap-x-2 gap-y-1 text-xs text-muted">
        <div className="flex min-w-0 flex-1 basis-24 flex-wrap items-center gap-x-2 wrap-anywhere">{heading}</div>
        {actions && <div className="flex items-center gap-1">{actions}</div>}
      </div>
      {children}
    </div>
  );
}

export const Title = ({ children }: { children: ReactNode }) => <span className="font-medium">{children}</span>;

export const Note = ({ children }: { children: ReactNode }) => <p className="text-muted">{children}</p>;

export function TreePart({ title, value }: { title: string; value: Json | undefined }) {
  if (value === undefined) return null;
  return (
    <Part heading={<Title>{title}</Title>}>
      <JsonTree value={value} label={title} />
    </Part>
  );
}

const BATCH = 25;

/** A list that is laid out a batch at a time, since a server can send any number of items. */
export function Batched({ items, children }: { items: Json[]; children: (item: Json) => ReactNode }) {
  const [count, setCount] = useState(BATCH);
  return (
    <>
      {items.slice(0, count).map((item, index) => (
        <Fragment key={index}>{children(item)}</Fragment>
      ))}
      {items.length > count && (
        <Button className="self-start" onClick={() => setCount(count + 4 * BATCH)}>
          Show more ({formatCount(items.length - count)} left)
        </Button>
      )}
    </>
  );
}
