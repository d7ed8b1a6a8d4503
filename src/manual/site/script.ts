// What a script adds to pages that read without one.
import { enableCode } from "../../reference/code";
import { delegate } from "../../reference/dom";
import { enableTheme, restoreTheme } from "../../reference/theme";

document.documentElement.classList.add("js");
restoreTheme();
document.addEventListener("DOMContentLoaded", () => {
  enableTheme();
  enableCode(document.body);
  const nav = document.querySelector("nav");
  if (nav) delegate(nav, "click", "a", () => nav.togglePopover(false));
  const current = document.querySelector<HTMLElement>("[aria-current]");
  // Not scrollIntoView, which would also move the place that Tab goes on from.
  current?.closest(".links")?.scrollTo(0, current.offsetTop - innerHeight / 2);
});
