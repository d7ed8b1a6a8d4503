import { createContext, use, useLayoutEffect, useRef, useState, type ReactNode } from "react";

const NARROW_PX = 820;
const Narrow = createContext(false);

/** Whether there is too little room for panes side by side. */
export const useNarrow = (): boolean => use(Narrow);

/** `width` is where it starts, if that is known: it spares a first layout without the children. */
type Props = { className: string; width?: number; children: ReactNode };

/** Measures itself rather than the window, so that it also holds inside somebody else's page. */
export function Measured({ className, width, children }: Props) {
  const box = useRef<HTMLDivElement>(null);
  const [narrow, setNarrow] = useState(width === undefined ? undefined : width < NARROW_PX);
  useLayoutEffect(() => {
    const element = box.current;
    if (!element) return undefined;
    const measure = () => setNarrow(element.clientWidth < NARROW_PX);
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    if (width === undefined) measure();
    return () => observer.disconnect();
  }, [width]);
  return (
    <div ref={box} className={className}>
      {narrow !== undefined && <Narrow value={narrow}>{children}</Narrow>}
    </div>
  );
}
