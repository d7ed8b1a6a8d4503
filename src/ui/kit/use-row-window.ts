import { useLayoutEffect, useState, type RefObject } from "react";
import { flushSync } from "react-dom";
import { rowWindow, type RowList, type Viewport } from "./row-window";

const viewportOf = ({ scrollTop, clientHeight }: HTMLElement): Viewport => ({ scrollTop, height: clientHeight });

const unlessSame = (now: Viewport) => (before: Viewport) =>
  now.scrollTop === before.scrollTop && now.height === before.height ? before : now;

/** Follows a scrolling box of rows. Unlike a general virtualizer, it does no work for the rows that are out of view. */
export function useRowWindow(scroller: RefObject<HTMLElement | null>, list: RowList) {
  const [viewport, setViewport] = useState<Viewport>({ scrollTop: 0, height: 0 });
  useLayoutEffect(() => {
    const element = scroller.current;
    if (!element) return undefined;
    const read = () => setViewport(unlessSame(viewportOf(element)));
    // Before the paint, which would otherwise show a gap.
    const onScroll = () => flushSync(read);
    const observer = new ResizeObserver(read);
    observer.observe(element);
    element.addEventListener("scroll", onScroll, { passive: true });
    read();
    return () => {
      observer.disconnect();
      element.removeEventListener("scroll", onScroll);
    };
  }, [scroller]);

  function scrollToRow(index: number) {
    const element = scroller.current;
    if (!element) return;
    element.scrollTo({ top: rowWindow(list, viewportOf(element)).scrollTopFor(index) });
    setViewport(unlessSame(viewportOf(element)));
  }

  return { ...rowWindow(list, viewport), height: viewport.height, scrollToRow };
}
