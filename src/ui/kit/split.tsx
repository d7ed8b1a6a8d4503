import { Children, Fragment, type ReactNode } from "react";
import { Group, Panel, Separator } from "react-resizable-panels";
import { EMBEDDED } from "./lean";
import { useNarrow } from "./measured";

type Props = { vertical?: boolean; /** In per cent. */ sizes: number[]; children: ReactNode };

/** Resizable panes. Where a row of them does not fit, they follow each other in one scrolling column. */
export function Split({ vertical, sizes, children }: Props) {
  const panes = Children.toArray(children);
  // The column alone scrolls, so that what is sticky in a pane stays in view.
  if (useNarrow() && !vertical)
    return (
      <div className="flex h-full flex-col divide-y overflow-y-auto *:h-auto *:shrink-0 *:overflow-x-clip *:overflow-y-visible">
        {panes}
      </div>
    );
  return (
    <Group orientation={vertical ? "vertical" : "horizontal"} className="h-full" disableCursor={EMBEDDED}>
      {panes.map((pane, index) => (
        <Fragment key={index}>
          {index > 0 && (
            <Separator
              aria-label="Resize panes"
              className={`bg-line outline-none hover:bg-accent focus-visible:bg-accent ${vertical ? "h-px cursor-row-resize" : "w-px cursor-col-resize"}`}
            />
          )}
          <Panel
            id={`pane-${vertical ? "row" : "column"}-${sizes.join("-")}-${index}`}
            defaultSize={`${sizes[index]}%`}
            minSize={vertical ? 72 : 180}
          >
            {pane}
          </Panel>
        </Fragment>
      ))}
    </Group>
  );
}
