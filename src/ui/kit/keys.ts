import type { KeyboardEvent } from "react";

const STEPS: Record<string, number> = {
  ArrowDown: 1,
  j: 1,
  ArrowUp: -1,
  k: -1,
  PageDown: 10,
  PageUp: -10,
  End: Infinity,
  Home: -Infinity,
};

/** Where a key moves the selection in a list, if it does. */
export function indexAfterKey(event: KeyboardEvent, index: number, count: number): number | undefined {
  const step = STEPS[event.key];
  if (step === undefined || count === 0 || event.ctrlKey || event.metaKey || event.altKey) return undefined;
  event.preventDefault();
  return Math.max(0, Math.min(count - 1, index + step));
}

export const isRunKey = (event: KeyboardEvent): boolean => event.key === "Enter" && (event.ctrlKey || event.metaKey);

export const MODIFIER = /Mac|iPhone|iPad/.test(navigator.userAgent) ? "⌘" : "Ctrl+";
