import { createRoot } from "react-dom/client";
import type { ListKind } from "../core/client/protocol/lists";
import { toFailure, type Finding } from "../core/base/finding";
import { describeJsonError, parseJson } from "../core/json/parse";
import type { Json } from "../core/json/value";
import { Boundary } from "../ui/kit/boundary";
import { Findings } from "../ui/kit/findings";
import { keepFocus } from "../ui/kit/keep-focus";
import { onDemand } from "../ui/kit/on-demand";
import { TabContext } from "../ui/state/tab/context";
import { Tab } from "../ui/state/tab/tab";
import { SendAsMenus } from "../ui/views/form/control";
import type { LoupeOptions } from "./api";
import { Card } from "./card";
import { badOption, Connection, fileUrl } from "./connection";
import { emitError, reportTo } from "./events";
import { adoptStyles } from "./mount";
import { STYLES } from "./styles";
import { Features } from "../ui/state/tab/slot";
import { apps } from "../ui/features/apps";

export type EmbedView = { show(options: LoupeOptions): void; destroy(): void };

/** A card leaves validation to the server, rather than fetch a validator as large as itself. */
const CARD_FEATURES = [apps];

const Explorer = onDemand(async () => (await import("./explorer")).Explorer);
const Transcript = onDemand(async () => (await import("./recording/transcript")).Transcript);

function itemOf({ tool, prompt, resource }: LoupeOptions): { kind: ListKind; name: string } | undefined {
  if (tool) return { kind: "tools", name: tool };
  if (prompt) return { kind: "prompts", name: prompt };
  return resource ? { kind: resource.includes("{") ? "templates" : "resources", name: resource } : undefined;
}

function argsOf({ args }: LoupeOptions): Json | undefined {
  if (!args) return undefined;
  const parsed = parseJson(typeof args === "string" ? args : JSON.stringify(args));
  if (parsed.ok) return parsed.value;
  throw badOption(
    `This embed's args are not JSON. ${describeJsonError(parsed.error)}.`,
    `Write them as args='{"name": "value"}'.`,
  );
}

function createTab({ config, network, session }: Connection, options: LoupeOptions): Tab {
  const start = { config, connectedAddress: config.address, onlyTools: options.tools };
  const tab = new Tab(
    crypto.getRandomValues(new Uint32Array(2)).join(),
    { host: { networkFor: () => network, fileUrl }, session },
    start,
    options.trace && !options.port ? "replay" : "server",
  );
  const item = itemOf(options);
  if (item) tab.open(item.kind, item.name, argsOf(options));
  return tab;
}

export function createView(shadow: ShadowRoot): EmbedView {
  adoptStyles(shadow, STYLES);
  const frame = shadow.appendChild(document.createElement("div"));
  frame.className = "loupe @container isolate overflow-hidden rounded-[var(--loupe-radius,8px)] border";
  const root = createRoot(frame);
  let theme: LoupeOptions["theme"];

  /** Automatic is the page's own scheme where it declares one, and otherwise the reader's. */
  function setScheme() {
    const { colorScheme } = getComputedStyle(shadow.host);
    frame.style.colorScheme =
      theme === "light" || theme === "dark" ? theme : colorScheme === "normal" ? "light dark" : "inherit";
    // An App's view hears of a change through the attributes.
    frame.dataset.pageScheme = colorScheme;
  }
  // A site's switch sets a class or an attribute on one of these.
  const pageSwitch = new MutationObserver(setScheme);
  for (const element of [document.documentElement, document.body]) pageSwitch.observe(element, { attributes: true });

  let current: { connection: Connection; tab: Tab; call: string; stopReporting: () => void } | undefined;

  function leave() {
    current?.stopReporting();
    current?.tab.close();
    current?.connection.release();
    current = undefined;
  }

  /** The form keeps its state unless the server or the call has changed. */
  function enter(options: LoupeOptions) {
    const call = JSON.stringify([itemOf(options), options.args, options.tools]);
    argsOf(options);
    const connection = Connection.acquire(options, current?.connection);
    if (current?.connection === connection && current.call === call) connection.release();
    else {
      leave();
      const tab = createTab(connection, options);
      current = { connection, tab, call, stopReporting: reportTo(shadow.host, tab) };
    }
    return current;
  }

  const onError = (finding: Finding) => emitError(shadow.host, finding);

  function logOf(options: LoupeOptions) {
    const { view, trace } = options;
    if (view !== "log" || !trace)
      throw badOption(
        view === "log" ? "This log has no trace." : "This embed's view is unknown.",
        'Give it view="log" and a trace.',
      );
    leave();
    return (
      <Boundary>
        <Transcript {...options} trace={trace} onError={onError} />
      </Boundary>
    );
  }

  function contentOf(options: LoupeOptions) {
    try {
      if (options.view) return logOf(options);
      const { tab, connection } = enter(options);
      const item = itemOf(options);
      const recorded = tab.kind === "replay";
      return (
        <TabContext key={tab.id} value={tab}>
          <Boundary>
            {item ? (
              <Features value={CARD_FEATURES}>
                <Card {...item} connection={connection} recorded={recorded} />
              </Features>
            ) : (
              <Explorer connection={connection} recorded={recorded} />
            )}
          </Boundary>
        </TabContext>
      );
    } catch (error) {
      const { finding } = toFailure(error);
      leave();
      onError(finding);
      return <Findings findings={[finding]} className="p-3" />;
    }
  }

  return {
    show(options) {
      theme = options.theme;
      setScheme();
      root.render(
        <div
          onClickCapture={keepFocus}
          // To the page, keys seem to come from an element that takes no text, so its own shortcuts would fire.
          onKeyDown={(event) =>
            event.key !== "Escape" &&
            (event.target as Element).matches("input, textarea, select") &&
            event.stopPropagation()
          }
        >
          <SendAsMenus value={false}>{contentOf(options)}</SendAsMenus>
        </div>,
      );
    },
    destroy() {
      pageSwitch.disconnect();
      leave();
      // Not at once, since the page may be in one of our events, during a render.
      queueMicrotask(() => root.unmount());
    },
  };
}
