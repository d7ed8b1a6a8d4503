import { readFileSync } from "node:fs";
import { MENU_BUTTON, THEME_BUTTON } from "../../core/features/reference/html/buttons";
import { markup, type Html } from "../../core/features/reference/html/tag";
import { hrefBetween, readArticle, type Article } from "./article";
import { builtPath, CONTENTS, SOURCES } from "./contents";

function sidebar(current: Article, articles: Article[]): Html {
  const sections = current.sections.map(({ anchor, title }) => markup`<li><a href="#${anchor}">${title}</a></li>`);
  const entry = ({ path, title }: Article) =>
    path === current.path
      ? markup`<li><a href="#content" aria-current="page">${title}</a><ul class="sections">${sections}</ul></li>`
      : markup`<li><a href="${hrefBetween(current.path, path)}">${title}</a></li>`;
  const groups = Object.entries(CONTENTS).map(([group, sources]) => {
    const entries = articles.filter(({ source }) => sources.includes(source)).map(entry);
    return markup`<p class="group">${group}</p><ul>${entries}</ul>`;
  });
  return markup`<nav id="contents" aria-label="Contents" popover><div class="links">${groups}</div></nav>`;
}

function page(article: Article, articles: Article[]): string {
  const to = (path: string) => hrefBetween(article.path, path);
  return markup`<!doctype html>
    <html lang="en">
    <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${article.title} · Loupe manual</title>
    <link rel="icon" href="${to("icon.svg")}">
    <link rel="stylesheet" href="${to("manual.css")}">
    <script src="${to("manual.js")}"></script>
    </head>
    <body>
    <header class="bar"><a class="skip" href="#content">Skip to the content</a>
    <a class="brand" href="${to("index.html")}"><img src="${to("icon.svg")}" alt="" width="26" height="26"><span>Loupe manual</span></a>
    ${THEME_BUTTON}${MENU_BUTTON}</header>
    ${sidebar(article, articles)}
    <main id="content"><article>${article.body}</article></main>
    </body>
    </html>
    `.text;
}

/** The manual's pages and pictures, by their paths in dist/manual. It reads from the repository's root. */
export function manualFiles(): Map<string, string | Uint8Array> {
  const articles = SOURCES.map((source) => readArticle(source, readFileSync(source, "utf8")));
  const files = new Map<string, string | Uint8Array>([["icon.svg", readFileSync("public/icon.svg")]]);
  for (const article of articles) {
    files.set(article.path, page(article, articles));
    for (const image of article.images) files.set(builtPath(image) ?? image, readFileSync(image));
  }
  return files;
}
