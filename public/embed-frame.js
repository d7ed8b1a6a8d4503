// The embed in an iframe: each parameter of the query is the attribute of that name.
import "./embed.js";

const loupe = document.createElement("mcp-loupe");
const query = new URLSearchParams(location.search);
for (const name of loupe.constructor.observedAttributes) {
  if (query.has(name) && name !== "redirect-uri") loupe.setAttribute(name, query.get(name));
}
document.querySelector("main").append(loupe);
