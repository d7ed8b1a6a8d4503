import { createContext, use, useCallback, useRef, useSyncExternalStore } from "react";
import { useStore } from "zustand";
import type { SessionState } from "../../../core/client/session-state";
import { batcher } from "../../../core/base/wait";
import type { Tab, View } from "./tab";

export const TabContext = createContext<Tab | undefined>(undefined);

export function useTab(): Tab {
  const tab = use(TabContext);
  if (!tab) throw new Error("This pane is outside any tab.");
  return tab;
}

export const useView = <T>(select: (view: View) => T): T => useStore(useTab().view, select);

export const useSession = <T>(select: (state: SessionState) => T): T => useStore(useTab().state, select);

/** How many of the server's questions wait for the user. */
export const useQuestionCount = ({ session }: Tab): number => useStore(session.inputs.waiting, ({ length }) => length);

/** Renders again as the trace grows, once for a whole batch of events. Returns a number that changes then. */
export function useTraceVersion(): number {
  const { trace } = useTab().session;
  const version = useRef(0);
  const subscribe = useCallback(
    (changed: () => void) => {
      const { poke, stop } = batcher(() => {
        version.current++;
        changed();
      });
      // Events may have come between rendering and subscribing.
      poke();
      const unsubscribe = trace.subscribe(poke);
      return () => {
        stop();
        unsubscribe();
      };
    },
    [trace],
  );
  return useSyncExternalStore(subscribe, () => version.current);
}
