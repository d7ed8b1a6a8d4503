import { markup } from "./tag";

const icon = (path: string) => markup`<svg viewBox="0 0 16 16" aria-hidden="true"><path d="${path}"/></svg>`;
const MENU = icon("M2 4h12M2 8h12M2 12h12");
const THEME = icon("M13.5 9.5A5.8 5.8 0 0 1 6.5 2.5a5.8 5.8 0 1 0 7 7z");

export const THEME_BUTTON = markup`<button type="button" class="icon theme scripted" aria-label="Dark theme">${THEME}</button>`;
export const MENU_BUTTON = markup`<button type="button" class="icon menu" popovertarget="contents" aria-label="Contents">${MENU}</button>`;
