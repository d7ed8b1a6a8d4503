// What a script adds to a page that reads without one. It is a classic script, since modules do not load from file://,
// so it shares no code with live.ts.
import { enableCards } from "./cards";
import { enableCode } from "./code";
import { enableSearch } from "./search";
import { enableSidebar } from "./sidebar";
import { enableTheme, restoreTheme } from "./theme";

/** This script is in reference/. */
const EMBED = "../embed.js";
const embedUrl = new URL(EMBED, (document.currentScript as HTMLScriptElement).src).href;

function start({ detail }: Partial<CustomEvent<object | undefined>>) {
  const main = document.querySelector<HTMLElement>("main[data-source]");
  const nav = document.querySelector<HTMLElement>("#contents");
  if (!main || !nav) return;
  enableTheme();
  enableSidebar(nav);
  enableSearch(nav);
  enableCode(main);
  enableCards(main, embedUrl, detail);
}

document.documentElement.classList.add("js");
restoreTheme();
document.addEventListener("DOMContentLoaded", start);
// From live.ts, with the options that its cards take.
document.addEventListener("reference-drawn", start);
