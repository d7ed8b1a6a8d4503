import { delegate } from "./dom";

/** Marks the link of what is being read, and closes a phone's menu once a link is chosen. */
export function enableSidebar(nav: HTMLElement): void {
  const links = new Map([...nav.querySelectorAll("a")].map((link) => [link.hash.slice(1), link]));
  const inView = new Set<Element>();
  const parts = [...document.querySelectorAll(".overview, .instructions, .item")];
  let current: HTMLAnchorElement | undefined;

  const observer = new IntersectionObserver(
    (entries) => {
      for (const { target, isIntersecting } of entries) inView[isIntersecting ? "add" : "delete"](target);
      const link = links.get(parts.find((part) => inView.has(part))?.id ?? "");
      if (!link || link === current) return;
      current?.removeAttribute("aria-current");
      (current = link).setAttribute("aria-current", "location");
      // Not scrollIntoView, which would also move the place that Tab goes on from.
      const list = link.closest(".links");
      const top = link.offsetTop - (list?.scrollTop ?? 0);
      if (list && link.offsetParent && (top < 0 || top > list.clientHeight - 40))
        list.scrollTop = link.offsetTop - list.clientHeight / 2;
    },
    { rootMargin: "-100px 0px -50% 0px" },
  );
  for (const part of parts) observer.observe(part);
  delegate(nav, "click", "a", () => nav.togglePopover(false));
}
