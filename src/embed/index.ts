import { defineElement } from "./element";

export { mount } from "./mount";

// There is no registry on a server that renders the page, and a page may load this twice.
if (typeof customElements !== "undefined" && !customElements.get("mcp-loupe")) defineElement();
