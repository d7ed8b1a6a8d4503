import type { LoupeOptions, Mount } from "./api";
import type { EmbedView } from "./view";

export function adoptStyles(root: ShadowRoot, css: string): void {
  // Unlike a style element, a constructed sheet needs no permission from the page's content security policy.
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css);
  root.adoptedStyleSheets.push(sheet);
}

// What is important in a shadow root beats what is important in the page.
const SHIELD =
  ":host{all:initial!important;display:block!important;direction:ltr!important;color-scheme:inherit!important}:host::before,:host::after{content:none!important}";

/** Only this much loads with the page. The rest waits until the embed scrolls into view. */
export const mount: Mount = (element, initial) => {
  let options: LoupeOptions = { ...initial };
  let view: EmbedView | undefined;
  let destroyed = false;

  const host = document.createElement("div");
  host.setAttribute("exportparts", "description");
  const root = host.attachShadow({ mode: "open" });
  adoptStyles(root, SHIELD);
  const placeholder = root.appendChild(document.createElement("div"));
  placeholder.style.cssText = "min-height:160px;font:13px system-ui;color:GrayText";
  element.append(host);

  function failed(error: unknown) {
    const detail = {
      id: "loupe/load-failed",
      message: `Loupe could not be loaded: ${String(error)}`,
      fix: "Reload the page.",
    };
    placeholder.textContent = detail.message;
    host.dispatchEvent(new CustomEvent("loupe-error", { detail, bubbles: true, composed: true }));
  }
  const observer = new IntersectionObserver((entries) => {
    if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
    observer.disconnect();
    import("./view")
      .then(({ createView }) => {
        if (destroyed) return;
        view = createView(root);
        view.show(options);
        placeholder.remove();
      })
      .catch(failed);
  });
  observer.observe(host);

  return {
    update(changes) {
      options = { ...options, ...changes };
      view?.show(options);
    },
    destroy() {
      destroyed = true;
      observer.disconnect();
      view?.destroy();
      view = undefined;
      host.remove();
    },
  };
};
