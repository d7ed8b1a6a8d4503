import type { MouseEvent } from "react";

const CONTROLS = ':is(button, input, select, textarea):enabled, a[href], summary, [tabindex="0"]';

const canTakeFocus = (element: Element) => element.matches(CONTROLS) && element.checkVisibility();

let watching: MutationObserver | undefined;

/**
 * A click handler for the root. A button that is pressed by key may go away, as "Remove" does: the focus then passes to
 * its nearest neighbour rather than leave the page. One that is disabled for a while gets the focus back.
 */
export function keepFocus({ detail, target, currentTarget: root }: MouseEvent): void {
  watching?.disconnect();
  const button = (target as Element).closest("button");
  if (detail > 0 || !button?.matches(":focus")) return;

  const ancestors: Element[] = [];
  for (let parent = button.parentElement; parent && root.contains(parent); parent = parent.parentElement)
    ancestors.push(parent);
  const all = [...root.querySelectorAll<HTMLElement>(CONTROLS)];
  const place = all.indexOf(button);
  const neighbours = [...all.slice(place + 1), ...all.slice(0, place).reverse()];

  let wasBusy = false;
  const observer = new MutationObserver(() => {
    const { activeElement, body } = root.ownerDocument;
    // A disabled button may only be busy. Nothing takes its place, or a second Enter would press that.
    if (button.isConnected && (button.disabled || button.matches(":focus"))) return void (wasBusy ||= button.disabled);
    observer.disconnect();
    if (activeElement !== body) return;
    if (button.isConnected) return wasBusy ? button.focus({ preventScroll: true }) : undefined;
    for (const around of ancestors.filter(({ isConnected }) => isConnected)) {
      const candidates = [...neighbours, ...around.querySelectorAll<HTMLElement>(CONTROLS)];
      const heir = candidates.find((element) => around.contains(element) && canTakeFocus(element));
      if (heir) return heir.focus();
    }
  });
  observer.observe(root, { subtree: true, childList: true, attributeFilter: ["disabled"] });
  watching = observer;
}
