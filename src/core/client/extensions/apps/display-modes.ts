import { APPS } from "../../../base/catalogue/apps";
import type { Finding } from "../../../base/finding";

export const DISPLAY_MODES = ["inline", "fullscreen", "pip"] as const;
export type DisplayMode = (typeof DISPLAY_MODES)[number];

/** The modes that a view may be put in. One that declares none that is known stays inline. */
export function modesOf(declared: readonly unknown[] = []): [DisplayMode, ...DisplayMode[]] {
  const [first = "inline", ...others] = DISPLAY_MODES.filter((mode) => declared.includes(mode));
  return [first, ...others];
}

export const undeclaredMode = (asked: DisplayMode): Finding =>
  APPS.finding(
    "apps/display-mode",
    `The view asked for the display mode "${asked}", which it has not declared. Loupe declined, as a host may.`,
    "List it in availableDisplayModes, in the resource's _meta.ui and in the view's capabilities.",
  );
