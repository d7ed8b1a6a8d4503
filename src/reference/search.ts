import { element } from "./dom";

type Entry = { id: string; name: string; kind: string; heading: string; text: string };

const MAX_SHOWN = 100;

/** So that "get user" finds get_user and get-user. */
const fold = (text: string) =>
  text
    .toLowerCase()
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/[\s_-]+/g, " ");

function readEntries(): Entry[] {
  return [...document.querySelectorAll(".item")].map((item) => {
    const textOf = (selector: string) => item.querySelector(selector)?.textContent ?? "";
    const heading = fold(`${textOf("h3")} ${textOf(".title")}`);
    const text = `${heading} ${fold(`${textOf(".badges")} ${textOf(".about")}`)}`;
    return { id: item.id, name: textOf("h3"), kind: textOf(".kind"), heading, text };
  });
}

/** Those that have every word: first the one of that name, then those with the words in their name or title. */
function find(entries: Entry[], query: string): Entry[] {
  const words = query.split(" ");
  const has = (text: string) => words.every((word) => text.includes(word));
  const rank = ({ name, heading }: Entry) => (fold(name) === query ? 0 : has(heading) ? 1 : 2);
  return entries.filter(({ text }) => has(text)).toSorted((a, b) => rank(a) - rank(b));
}

function matchRow({ id, name, kind }: Entry): HTMLElement {
  const link = Object.assign(element("a", "", name), { href: `#${id}` });
  const row = element("li", "");
  link.append(" ", element("small", "", kind));
  row.append(link);
  return row;
}

export function enableSearch(nav: HTMLElement): void {
  const input = nav.querySelector("input");
  const [status, matches, all] = [".found", ".matches", ".all"].map((one) => nav.querySelector<HTMLElement>(one));
  if (!input || !status || !matches || !all) return;
  let entries: Entry[] | undefined;

  input.addEventListener("input", () => {
    const query = fold(input.value).trim();
    const found = query ? find((entries ??= readEntries()), query) : [];
    const count = found.length > MAX_SHOWN ? `The first ${MAX_SHOWN} of ${found.length}` : `${found.length} found`;
    status.textContent = query && (found.length > 0 ? count : "Nothing matches. Try fewer words.");
    matches.replaceChildren(...found.slice(0, MAX_SHOWN).map(matchRow));
    matches.hidden = found.length === 0;
    all.hidden = query !== "";
    status.parentElement?.scrollTo(0, 0);
  });

  nav.addEventListener("keydown", (event) => {
    const stops: HTMLElement[] = [input, ...matches.querySelectorAll("a")];
    const index = stops.findIndex((stop) => stop === event.target);
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Enter" && index === 0) stops[1]?.click();
    if (!step || index < 0) return;
    event.preventDefault();
    stops[index + step]?.focus();
  });

  document.addEventListener("keydown", (event) => {
    const isTyping = event.target instanceof Element && event.target.closest("input[type=search], mcp-loupe");
    const isShortcut = event.ctrlKey || event.metaKey ? event.key === "k" : event.key === "/" && !isTyping;
    if (!isShortcut) return;
    event.preventDefault();
    if (!input.offsetParent) nav.showPopover();
    input.focus();
    input.select();
  });
}
