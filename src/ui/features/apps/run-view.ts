import type { AppBridge, McpUiHostContext } from "@modelcontextprotocol/ext-apps/app-bridge";
import { APPS } from "../../../core/base/catalogue/apps";
import type { Finding } from "../../../core/base/finding";
import { formatDuration } from "../../../core/base/format";
import { onAbort, sleep } from "../../../core/base/wait";
import { featuresOf, policyOf, type AppView } from "../../../core/client/extensions/apps/view";
import type { Tab } from "../../state/tab/tab";
import { FrameTransport } from "./frame-transport";
import { createBridge, type AppSurroundings, type ViewState } from "./host";
import { CAN_PARK, openSandbox } from "./sandbox";

const TEARDOWN_MS = 3000;

const SLOW_TEARDOWN = APPS.finding(
  "apps/slow-teardown",
  `The view did not answer ui/resource-teardown within ${formatDuration(TEARDOWN_MS)}, and was removed.`,
  "Answer it as soon as the view has saved what it needs.",
);

const NO_TEARDOWN: Finding = {
  ...SLOW_TEARDOWN,
  source: "browser",
  message:
    "This browser ends a view as soon as it leaves the screen, so the view could not answer ui/resource-teardown.",
  fix: "That is no fault of the view. To try its teardown, use Chrome or Firefox.",
};

/** What one call's view leaves for the next time that it is shown. `gone` is for a view that is still closing. */
export type ViewMemory = { state: ViewState; gone?: Promise<void> };

type Options = {
  tab: Tab;
  view: AppView;
  isStrict: boolean;
  holder: HTMLElement;
  memory: ViewMemory;
  around: Omit<AppSurroundings, "saveState">;
  context: () => McpUiHostContext;
  /** Before the view has said anything. */
  onBridge: (bridge: AppBridge) => void;
};

/** Runs a view in `holder`. Returns what ends it, which must be called while the holder is still in the page. */
export function runView({ tab, view, isStrict, holder, memory, around, context, onBridge }: Options): () => void {
  const life = new AbortController();
  const { signal } = life;
  const report = around.report.bind(around);

  async function start() {
    await memory.gone;
    const sandbox = await openSandbox({ tab, holder, allow: featuresOf(view), signal, report });
    if (!sandbox) return;
    const bridge = createBridge(
      tab,
      view,
      { ...context(), viewState: memory.state },
      {
        ...around,
        // Nobody would see the question.
        ask: async (question) => !signal.aborted && around.ask(question),
        requestMode: (mode) => (signal.aborted ? "inline" : around.requestMode(mode)),
        saveState: (state) => (memory.state = state),
      },
    );
    let isInitialized = false;
    bridge.addEventListener("initialized", () => (isInitialized = true));
    onBridge(bridge);

    /** Resolves to whether the view answered in time. An error is an answer too. */
    const tearDown = () =>
      Promise.race([
        bridge.teardownResource({}).then(
          () => true,
          () => true,
        ),
        sleep(TEARDOWN_MS).then(() => false),
      ]);
    async function end() {
      if (isInitialized && bridge.transport) {
        const answered = tearDown();
        if (!CAN_PARK) tab.session.trace.report(NO_TEARDOWN);
        else if (sandbox?.park() && !(await answered)) report(SLOW_TEARDOWN);
      }
      await bridge.close();
      sandbox?.frame.remove();
    }
    // A page that is left cannot wait, and one that the browser keeps may come back with its view.
    addEventListener("pagehide", ({ persisted }) => persisted || life.abort(), { signal });
    await bridge.connect(new FrameTransport(sandbox, tab.session.trace, report));
    onAbort(signal, () => {
      memory.gone = end();
    });
    sandbox.post({ html: view.html, policy: policyOf(view, isStrict), allow: featuresOf(view) });
  }

  start().catch(reportError);
  // An embed leaves the page right after its tab closes, and only then unmounts.
  const unwatch = onAbort(tab.closed, () => life.abort());
  return () => {
    unwatch();
    life.abort();
  };
}
