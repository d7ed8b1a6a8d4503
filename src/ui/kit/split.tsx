import clsx from "clsx";
import { Children, Fragment, useState, type ReactNode } from "react";
import { Group, Panel, Separator } from "react-resizable-panels";
import { useLayoutStore } from "./layout";
import { useNarrow } from "./measured";

const FILLS = {
  first: "[&>:first-child]:flex-1! [&>:last-child]:flex-none! [&>:last-child]:border-t! [&>:last-child]:border-line!",
  last: "[&>:last-child]:flex-1! [&>:first-child]:hidden!",
};

let groups = 0;

type Props = {
  vertical?: boolean;
  /** In per cent, until the user drags. */
  sizes: [number, number];
  /** What the dragged size is remembered under. */
  name?: string;
  /** Gives one pane the room. The last then keeps the height of its content, and the first is hidden, with its state. */
  fill?: keyof typeof FILLS;
  /** Whether a row becomes a column. By default it does where the screen is narrow. */
  stack?: boolean;
  children: ReactNode;
};

/** Two resizable panes. Where a row of them does not fit, they follow each other in one scrolling column. */
export function Split({ vertical, sizes, name = sizes.join("-"), fill, stack, children }: Props) {
  const panes = Children.toArray(children);
  const layout = useLayoutStore();
  // The library finds a group by its id, and those of useId repeat from one embed of a page to the next.
  const [id] = useState(() => `split-${groups++}`);
  const narrow = useNarrow();
  // By style alone, so that turning a phone keeps what was typed and where the focus is.
  const stacked = (stack ?? narrow) && !vertical;
  const fixed = stacked || fill !== undefined;
  const idOf = (index: number) => `pane-${name}-${index}`;
  const saved = panes.length > 1 ? layout.getState().splits[name] : undefined;

  function remember(share: number | undefined) {
    if (share !== undefined) layout.setState(({ splits }) => ({ splits: { ...splits, [name]: share } }));
  }

  return (
    <Group
      id={id}
      orientation={vertical ? "vertical" : "horizontal"}
      className={clsx(stacked && "stacked scroll-pb-16", fill && FILLS[fill])}
      disabled={fixed}
      defaultLayout={saved === undefined ? undefined : { [idOf(0)]: saved, [idOf(1)]: 100 - saved }}
      onLayoutChanged={(shares, { isUserInteraction }) => isUserInteraction && remember(shares[idOf(0)])}
      // The library would set the cursor on the whole document, which may be somebody else's page.
      disableCursor
    >
      {panes.map((pane, index) => (
        <Fragment key={index}>
          {index > 0 && !fixed && (
            <Separator
              aria-label="Resize panes"
              onDoubleClick={() => remember(sizes[0])}
              className={`relative z-20 bg-line after:absolute hover:bg-accent ${vertical ? "h-px cursor-row-resize after:inset-x-0 after:-inset-y-1" : "w-px cursor-col-resize after:-inset-x-1 after:inset-y-0"}`}
            />
          )}
          <Panel id={idOf(index)} defaultSize={`${sizes[index]}%`} minSize={vertical ? 72 : 180}>
            {pane}
          </Panel>
        </Fragment>
      ))}
    </Group>
  );
}
