import { delegate, element, shownIn } from "./dom";

const FROM_DISK = "“Try it” needs this folder to be served over HTTP, since a browser loads no modules from a file.";
const NOT_LOADED = "The card could not be loaded. Check your connection, and reload the page.";

let loading: Promise<unknown> | undefined;

function loadEmbed(src: string): Promise<unknown> {
  return (loading ??= new Promise((resolve, reject) => {
    const script = Object.assign(element("script", ""), { type: "module", src });
    script.addEventListener("load", resolve);
    script.addEventListener("error", reject);
    document.head.append(script);
  }));
}

/** Puts an embed under each "Try it" that is pressed. Nothing of the embed loads before that. */
export function enableCards(main: HTMLElement, embedUrl: string, options?: object): void {
  function newCard(button: HTMLElement, item: Element): HTMLElement {
    const card = Object.assign(document.createElement("mcp-loupe"), options);
    const attributes = new URLSearchParams(`${main.dataset.source}&${button.dataset.card}`);
    for (const [name, value] of attributes) card.setAttribute(name, value);
    card.setAttribute("theme", document.documentElement.dataset.theme ?? "auto");
    const args = shownIn(item, ".example")?.dataset.args;
    if (args) card.setAttribute("args", args);
    return card;
  }

  async function open(button: HTMLElement, item: Element) {
    const place = element("div", "card");
    const say = (text: string) => place.replaceChildren(Object.assign(element("p", "none", text), { role: "status" }));
    item.querySelector(".usage")?.prepend(place);
    if (location.protocol === "file:") return say(FROM_DISK);
    say("Loading…");
    await loadEmbed(embedUrl).then(
      () => place.replaceChildren(newCard(button, item)),
      () => say(NOT_LOADED),
    );
    // On a phone it stands below the tables, and is about to grow.
    if (place.getBoundingClientRect().top > innerHeight * 0.6) place.scrollIntoView();
  }

  delegate(main, "click", ".try", (button) => {
    const item = button.closest(".item");
    const place = item?.querySelector<HTMLElement>(".card");
    const opens = button.ariaExpanded !== "true";
    button.ariaExpanded = String(opens);
    if (place) place.hidden = !opens;
    else if (item) void open(button, item);
  });

  // The form starts again from the example that is picked.
  delegate(main, "change", ".examples > .choices > label", (label) => {
    const item = label.closest(".item");
    const button = item?.querySelector<HTMLElement>(".try");
    if (item && button) item.querySelector("mcp-loupe")?.replaceWith(newCard(button, item));
  });
}
