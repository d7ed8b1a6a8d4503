import { Children, Fragment, type ReactNode } from "react";
import { Group, Panel, Separator } from "react-resizable-panels";
import { EMBEDDED } from "./lean";
import { useNarrow } from "./measured";

/** `sizes` are in per cent. */
type Props = { vertical?: boolean; sizes: number[]; children: ReactNode };

/** Resizable panes. Where a row of them does not fit, they follow each other in one scrolling column. */
export function Split({ vertical, sizes, children }: Props) {
  const panes = Children.toArray(children);
  // By style alone, so that turning a phone keeps what was typed and where the focus is.
  const stacked = useNarrow() && !vertical;
  return (
    <Group
      orientation={vertical ? "vertical" : "horizontal"}
      className={stacked ? "stacked scroll-pb-16" : undefined}
      disabled={stacked}
      disableCursor={EMBEDDED}
    >
      {panes.map((pane, index) => (
        <Fragment key={index}>
          {index > 0 && !stacked && (
            <Separator
              aria-label="Resize panes"
              className={`z-20 bg-line hover:bg-accent ${vertical ? "h-px cursor-row-resize" : "w-px cursor-col-resize"}`}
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
