import type { LoupeHandle, LoupeOptions } from "./api";
import { adoptStyles, mount } from "./mount";

const ATTRIBUTES = [
  "url",
  "trace",
  "tool",
  "prompt",
  "resource",
  "args",
  "tools",
  "view",
  "messages",
  "filter",
  "theme",
  "transport",
  "protocol",
  "redirect-uri",
];
const optionOf = (attribute: string) => attribute.replace("-uri", "Uri");
const OPTIONS = [...ATTRIBUTES.map(optionOf), "headers", "port"];

/** `<mcp-loupe>`: each attribute and property is the option of that name. */
export function defineElement(): void {
  class Loupe extends HTMLElement {
    static observedAttributes = ATTRIBUTES;
    readonly #options: Record<string, unknown> = {};
    readonly #root = this.attachShadow({ mode: "open" });
    #handle?: LoupeHandle;
    #due = false;

    constructor() {
      super();
      adoptStyles(this.#root, ":host{display:block}:host([hidden]){display:none}");
      for (const name of OPTIONS) {
        // A property may have been set before the element was defined.
        this.#options[name] = Reflect.get(this, name);
        Object.defineProperty(this, name, {
          configurable: true,
          get: () => this.#options[name],
          set: (value) => {
            this.#set(name, value);
          },
        });
      }
    }

    attributeChangedCallback(attribute: string, _old: string | null, value: string | null) {
      this.#set(optionOf(attribute), value);
    }

    connectedCallback() {
      this.#settle();
    }

    disconnectedCallback() {
      this.#settle();
    }

    #set(name: string, value: unknown) {
      this.#options[name] =
        name === "tools" && typeof value === "string" ? value.split(/[\s,]+/).filter(Boolean) : (value ?? undefined);
      this.#settle();
    }

    /** Waits a moment, so that several changes are one, and moving the element does not end its connection. */
    #settle() {
      if (this.#due) return;
      this.#due = true;
      queueMicrotask(() => {
        this.#due = false;
        const options = this.#options as LoupeOptions;
        if (!this.isConnected) {
          this.#handle?.destroy();
          this.#handle = undefined;
        } else if (this.#handle) this.#handle.update(options);
        else this.#handle = mount(this.#root, options);
      });
    }
  }
  customElements.define("mcp-loupe", Loupe);
}
