import { createContext, use, useLayoutEffect, useRef, useState, type ReactNode } from "react";

const NARROW_PX = 820;
const Narrow = createContext(false);

/** Whether there is too little room for panes side by side. */
export const useNarrow = (): boolean => use(Narrow);

/** Measures itself rather than the window, so that it also holds inside somebody else's page. */
export function Measured({ className, children }: { className: string; children: ReactNode }) {
  const box = useRef<HTMLDivElement>(null);
  const [narrow, setNarrow] = useState<boolean>();
  useLayoutEffect(() => {
    const element = box.current;
    if (!element) return undefined;
    const measure = () => setNarrow(element.clientWidth < NARROW_PX);
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, []);
  return (
    <div ref={box} className={className}>
      {narrow !== undefined && <Narrow value={narrow}>{children}</Narrow>}
    </div>
  );
}
