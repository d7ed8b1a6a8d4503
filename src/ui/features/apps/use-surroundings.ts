import type { AppBridge } from "@modelcontextprotocol/ext-apps/app-bridge";
import { useState } from "react";
import { useStore } from "zustand";
import { createStore } from "zustand/vanilla";
import type { Finding } from "../../../core/base/finding";
import { clip } from "../../../core/base/format";
import { modesOf, undeclaredMode, type DisplayMode } from "../../../core/client/extensions/apps/display-modes";
import type { AppView } from "../../../core/client/extensions/apps/view";
import { useTab } from "../../state/tab/context";
import { useAdditions } from "../../state/tab/slot";
import type { Json } from "../../../core/json/value";
import type { AppSurroundings } from "./host";

const MAX_FINDINGS = 20;
const SAID = { message: "Message for the chat", context: "Context for the model" };

export type AppQuestion = Parameters<AppSurroundings["ask"]>[0] & { answer: (agreed: boolean) => void };

export type Surroundings = Omit<AppSurroundings, "saveState"> & {
  setView(view: AppView): void;
  setBridge(bridge: AppBridge): void;
  /** Removes the view, until it is reloaded. */
  close(): void;
  reload(): void;
};

/** One showing of a view. `round` counts them, and `bridge` is set once the view has finished its handshake. */
type Showing = { round: number; view?: AppView; bridge?: AppBridge; mode: DisplayMode; isClosed?: boolean };

const modesIn = ({ view, bridge }: Showing) =>
  modesOf(view?.displayModes ?? bridge?.getAppCapabilities()?.availableDisplayModes);

/** The state that a view can change from inside its sandbox. */
export function useSurroundings(uri: string) {
  const listeners = useAdditions("onAppContent");
  const { trace } = useTab().session;
  const [store] = useState(() => createStore<Showing>(() => ({ round: 0, mode: "inline" })));
  const showing = useStore(store);
  const [findings, setFindings] = useState<Finding[]>([]);
  const [question, setQuestion] = useState<AppQuestion>();
  const [said, setSaid] = useState<Record<string, string>>({});
  const [around] = useState((): Surroundings => {
    const reported = new Set<string>();
    let answerOpen: AppQuestion["answer"] | undefined;
    function learn(change: Partial<Showing>) {
      const next = { ...store.getState(), ...change };
      const modes = modesIn(next);
      store.setState({ ...next, mode: modes.includes(next.mode) ? next.mode : modes[0] });
    }
    function leave(next: Pick<Showing, "round" | "isClosed">) {
      answerOpen?.(false);
      store.setState({ ...next, mode: "inline" }, true);
    }
    return {
      setView: (view) => learn({ view }),
      setBridge: (bridge) => learn({ bridge }),
      close: () => leave({ round: store.getState().round, isClosed: true }),
      reload() {
        reported.clear();
        setFindings([]);
        leave({ round: store.getState().round + 1 });
      },
      requestMode(mode) {
        if (modesIn(store.getState()).includes(mode)) store.setState({ mode });
        else this.report(undeclaredMode(mode));
        return store.getState().mode;
      },
      say(kind, params) {
        const text = JSON.stringify(params);
        setSaid((earlier) => ({ ...earlier, [SAID[kind]]: clip(text, 500) }));
        for (const listener of listeners) listener({ kind, uri, params: JSON.parse(text) as Json });
      },
      report(finding) {
        if (reported.has(finding.message) || reported.size === MAX_FINDINGS) return;
        reported.add(finding.message);
        if (finding.evidence.length === 0) trace.report(finding);
        const evidence = finding.evidence.length > 0 ? finding.evidence : [trace.events.at(-1)?.seq ?? 0];
        setFindings((earlier) => [...earlier, { ...finding, evidence }]);
      },
      async ask(asked) {
        // A second question must not take the place of the one that the user is reading.
        if (answerOpen) return false;
        const agreed = await new Promise<boolean>((answer) => {
          answerOpen = answer;
          setQuestion({ ...asked, answer });
        });
        answerOpen = undefined;
        setQuestion(undefined);
        return agreed;
      },
    };
  });
  return { around, ...showing, modes: modesIn(showing), findings, question, said };
}
