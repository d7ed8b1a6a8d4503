export function element<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, className: string, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

/** Calls `handle` for an event on anything within `root` that matches, so that 500 items need one listener. */
export function delegate(root: HTMLElement, type: string, selector: string, handle: (match: HTMLElement) => void) {
  root.addEventListener(type, ({ target }) => {
    const match = target instanceof Element && target.closest<HTMLElement>(selector);
    if (match) handle(match);
  });
}

/** The one among the panes of a choice that is shown. */
export const shownIn = (root: Element | null, selector: string): HTMLElement | undefined =>
  [...(root?.querySelectorAll<HTMLElement>(selector) ?? [])].find((one) => one.offsetParent !== null);
