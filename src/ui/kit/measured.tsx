import { createContext, use, useLayoutEffect, useRef, useState, type ReactNode } from "react";
import type { StoreApi } from "zustand/vanilla";
import { createLayout, LayoutContext, type Layout } from "./layout";

type Size = "phone" | "narrow" | "wide";
export const roomAt = (width: number): Size => (width < 560 ? "phone" : width < 820 ? "narrow" : "wide");
const Room = createContext<Size>("wide");

/** Whether there is too little room for panes side by side. */
export const useNarrow = (): boolean => use(Room) !== "wide";
/** Whether there is not even room for a list beside a pane. */
export const usePhone = (): boolean => use(Room) === "phone";

type Props = {
  className: string;
  /** Where it starts, if that is known: it spares a first layout without the children. */
  width?: number;
  /** Without it, the panes inside share one that is stored nowhere. */
  layout?: StoreApi<Layout>;
  children: ReactNode;
};

/** Measures itself rather than the window, so that it also holds inside somebody else's page. */
export function Measured({ className, width, layout, children }: Props) {
  const [store] = useState(() => layout ?? createLayout());
  const box = useRef<HTMLDivElement>(null);
  const [room, setRoom] = useState(width === undefined ? undefined : roomAt(width));
  useLayoutEffect(() => {
    const element = box.current;
    if (!element) return undefined;
    const measure = () => setRoom(roomAt(element.clientWidth));
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    if (width === undefined) measure();
    return () => observer.disconnect();
  }, [width]);
  return (
    <div ref={box} className={className}>
      <LayoutContext value={store}>{room && <Room value={room}>{children}</Room>}</LayoutContext>
    </div>
  );
}
