import type { Tool } from "@modelcontextprotocol/client";
import type { AppBridge, McpUiHostContext } from "@modelcontextprotocol/ext-apps/app-bridge";
import { useEffect, useEffectEvent, useLayoutEffect, useRef, useState } from "react";
import { DISPLAY_MODES, type DisplayMode } from "../../../core/client/extensions/apps/display-modes";
import type { AppView } from "../../../core/client/extensions/apps/view";
import { toPlain, type JsonObject } from "../../../core/json/value";
import { watchScheme, type Scheme } from "../../kit/scheme";
import { useTab } from "../../state/tab/context";
import { runView, type ViewMemory } from "./run-view";
import { styleVariables } from "./styles";
import type { Surroundings } from "./use-surroundings";

type Props = {
  view: AppView;
  isStrict: boolean;
  tool: JsonObject;
  mode: DisplayMode;
  /** In pixels; undefined takes what there is. */
  width?: number;
  memory: ViewMemory;
  around: Surroundings;
  /** Once the view has finished its handshake. */
  bridge?: AppBridge;
};

const HEIGHT = { start: 320, least: 40, most: 2000 };

/** Runs a view, and keeps it told of its surroundings. */
export function AppFrame({ view, isStrict, tool, mode, width, memory, around, bridge }: Props) {
  const tab = useTab();
  const holder = useRef<HTMLDivElement>(null);
  const [theme, setTheme] = useState<Scheme>("light");
  const [height, setHeight] = useState(HEIGHT.start);
  const [size, setSize] = useState({ width: 0, height: 0 });

  useEffect(() => (holder.current ? watchScheme(holder.current, setTheme) : undefined), []);

  useEffect(() => {
    const observer = new ResizeObserver(
      ([entry]) =>
        entry &&
        entry.contentRect.width > 0 &&
        setSize({ width: Math.round(entry.contentRect.width), height: Math.round(entry.contentRect.height) }),
    );
    if (holder.current) observer.observe(holder.current);
    return () => observer.disconnect();
  }, []);

  const context = useEffectEvent((): McpUiHostContext => ({
    toolInfo: { tool: toPlain(tool) as Tool },
    theme,
    styles: { variables: holder.current ? styleVariables(holder.current) : undefined },
    displayMode: mode,
    availableDisplayModes: [...DISPLAY_MODES],
    containerDimensions: mode === "inline" ? { width: size.width, maxHeight: HEIGHT.most } : size,
    platform: "web",
    locale: navigator.language,
    timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
  }));

  // A layout effect ends before its element leaves the page, which is when the frame can still be kept for the teardown.
  useLayoutEffect(() => {
    if (!holder.current) return undefined;
    let isShown = true;
    const stop = runView({
      tab,
      view,
      isStrict,
      holder: holder.current,
      memory,
      around,
      context: () => context(),
      onBridge(made) {
        made.addEventListener("initialized", () => isShown && around.setBridge(made));
        made.addEventListener("requestteardown", () => isShown && around.close());
        made.addEventListener("sizechange", ({ height: wanted }) => {
          if (wanted !== undefined) setHeight(Math.max(HEIGHT.least, Math.min(HEIGHT.most, wanted)));
        });
      },
    });
    return () => {
      isShown = false;
      stop();
    };
  }, [tab, view, isStrict, memory, around]);

  useEffect(() => {
    if (bridge?.transport) bridge.setHostContext(context());
  }, [bridge, theme, mode, size]);

  return (
    <div ref={holder} style={{ width, height: mode === "inline" ? height : "100%" }} className="mx-auto shrink-0" />
  );
}
