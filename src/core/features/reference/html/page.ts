import { formatCount, plural } from "../../../base/format";
import type { Accent } from "../accent";
import type { Reference, Section } from "../model";
import { summaryOf } from "../prose";
import { MENU_BUTTON, THEME_BUTTON } from "./buttons";
import { choices, codeBlock, COPY } from "./code";
import { factList, itemHtml, type CardSource } from "./item";
import { prose } from "./prose";
import { markup, type Html, type Part } from "./tag";

const initialOf = (title: string) => /[\p{L}\p{N}]/u.exec(title)?.[0].toUpperCase() ?? "M";

/** A name that is too long for the sidebar wraps between its words. */
const wrapping = (name: string): Part =>
  name.length > 30 ? name.split(/(?<=[_./])/).map((word, index) => [index > 0 && markup`<wbr>`, word]) : name;

function sidebar({ title, instructions, sections }: Reference): Html {
  const group = ({ anchor, heading, items }: Section) =>
    markup`<a class="group" href="#${anchor}">${heading} <span>${formatCount(items.length)}</span></a>
      <ul class="names">${items.map((item) => markup`<li><a href="#${item.anchor}">${wrapping(item.name)}</a></li>\n`)}</ul>`;
  return markup`<header class="bar"><a class="skip" href="#overview">Skip to the content</a>
    <a class="brand" href="#overview"><span class="mark" aria-hidden="true">${initialOf(title)}</span><span>${title}</span></a>
    ${THEME_BUTTON}
    ${MENU_BUTTON}</header>
    <nav id="contents" aria-label="Contents" popover>
    <div class="search scripted" role="search"><input type="search" aria-label="Search" placeholder="Search" autocomplete="off" spellcheck="false"><kbd aria-hidden="true">/</kbd></div>
    <div class="links"><p class="found" role="status"></p><ul class="names matches" hidden></ul>
    <div class="all"><ul><li><a href="#overview">Overview</a></li>${instructions && markup`<li><a href="#instructions">Instructions</a></li>`}</ul>
    ${sections.map(group)}</div></div></nav>`;
}

function overview({ title, version, description, website, instructions, facts, setups, sections }: Reference): Html {
  const counts = sections.map(
    ({ anchor, noun, items }) =>
      markup`<li><a href="#${anchor}"><strong>${formatCount(items.length)}</strong> ${noun}${items.length > 1 && "s"}</a></li>`,
  );
  const panes = setups.map((setup): [string, Part] => [setup.label, [codeBlock(setup), prose(setup.hint, 3)]]);
  const hasGaps = setups.some(({ text }) => /YOUR_|\/path\/to\//.test(text));
  const connect =
    setups.length > 0 &&
    markup`<div class="usage" id="connect"><h2 class="caption">Add it to a client</h2><div class="panel setup">${choices("client", "Client", panes)}${COPY}</div>
      ${hasGaps && markup`<p class="none">Replace any <code>YOUR_…</code> or <code>/path/to/…</code> with your own.</p>`}</div>`;
  return markup`<section class="overview" id="overview">
    <header><p class="eyebrow">MCP server${version && markup` <span class="badge">${version}</span>`}</p><h1>${title}</h1></header>
    <div class="about">${prose(description, 2)}
    ${sections.length > 0 ? markup`<ul class="counts">${counts}</ul>` : markup`<p class="none">This server lists no tools, resources or prompts.</p>`}
    ${factList(facts)}${website && markup`<p class="website"><a href="${website}" rel="noreferrer">${website}</a></p>`}</div>
    ${connect}</section>
    ${instructions && markup`<section class="instructions" id="instructions"><h2>Instructions</h2><p class="none">What the server tells a model about itself.</p>${prose(instructions, 3)}</section>`}`;
}

/** What goes in the `<body>`. */
export function referenceBody(reference: Reference, source: CardSource | undefined): string {
  const section = ({ anchor, heading, noun, items }: Section) =>
    markup`<section class="kind" id="${anchor}"><h2>${heading}</h2>\n${items.map((item) => itemHtml(item, noun, source))}</section>`;
  const attributes = new URLSearchParams(source).toString();
  return markup`${sidebar(reference)}
    <main data-source="${attributes}">${overview(reference)}${reference.sections.map(section)}</main>
    <footer>Made with Loupe</footer>`.text;
}

export const pageTitle = ({ title }: Reference): string => `${title} · MCP reference`;

type PageOptions = { source?: CardSource; accent?: Accent; /** Where site.js and site.css are. */ assets: string };

export function referencePage(reference: Reference, { source, accent, assets }: PageOptions): string {
  const counts = reference.sections.map(({ noun, items }) => plural(items.length, noun)).join(", ");
  const about = summaryOf(reference.description) || `The MCP server ${reference.title}: ${counts || "an overview"}.`;
  const svg = markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="8" fill="${accent?.light ?? "#3552d4"}"/><text x="16" y="23" fill="#fff" font-family="sans-serif" font-size="20" font-weight="700" text-anchor="middle">${initialOf(reference.title)}</text></svg>`;
  const head = markup`<!doctype html>
    <html lang="en"${accent && markup` style="--accent-light: ${accent.light}; --accent-dark: ${accent.dark}"`}>
    <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta name="generator" content="mcp-loupe">
    <title>${pageTitle(reference)}</title>
    <meta name="description" content="${about}">
    <meta property="og:title" content="${pageTitle(reference)}">
    <meta property="og:description" content="${about}">
    <link rel="icon" href="data:image/svg+xml,${encodeURIComponent(svg.text)}">
    <link rel="stylesheet" href="${assets}site.css">
    <script src="${assets}site.js"></script>
    </head>`;
  return `${head.text}\n<body>\n${referenceBody(reference, source)}\n</body>\n</html>\n`;
}
