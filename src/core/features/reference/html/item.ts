import { clip, plural } from "../../../base/format";
import type { Example, Fact, Item, ResultPart, Row, Table } from "../model";
import { choices, codeBlock, COPY } from "./code";
import { prose } from "./prose";
import { markup, type Html, type Part } from "./tag";

/** Where a card gets its answers. */
export type CardSource = { url: string } | { trace: string };

const MAX_OPEN_ROWS = 8;

export function factList(facts: Fact[]): Part {
  const one = ({ label, values }: Fact) =>
    markup`<li>${label}${values.map((value) => markup` <code>${value}</code>`)}</li>`;
  return facts.length > 0 && markup`<ul class="facts">${facts.map(one)}</ul>`;
}

function innerHtml({ children }: Row, depth: number): Html {
  const isOpen = depth < 1 && children.length <= MAX_OPEN_ROWS;
  const count = plural(children.length, children.every(({ option }) => option !== undefined) ? "option" : "field");
  const names = clip(children.flatMap(({ name, isPart }) => (isPart ? [] : name)).join(", "), 44);
  return markup`<details${isOpen && " open"}><summary>${count}${names && markup` <code>${names}</code>`}</summary>
    <table class="fields"><tbody>${children.map((child) => rowHtml(child, depth + 1))}</tbody></table></details>`;
}

function rowHtml(row: Row, depth: number): Html {
  const { name, isPart, option, type, required, deprecated, children } = row;
  const label = isPart
    ? markup`<em>${name}</em>${option && markup` <code>${option}</code>`}`
    : markup`<code>${name}</code>`;
  const flags = [
    required && markup` <span class="required">required</span>`,
    deprecated && markup` <span class="deprecated">deprecated</span>`,
  ];
  return markup`<tr><th scope="row">${label}</th> <td class="type">${type}${flags}</td>
    <td>${prose(row.description, 5)}${factList(row.facts)}${children.length > 0 && innerHtml(row, depth)}</td></tr>`;
}

function tableHtml({ heading, rows, empty, schema }: Table): Html {
  const table = markup`<table class="fields"><thead><tr><th scope="col">Name</th><th scope="col">Type</th><th scope="col">Description</th></tr></thead>
    <tbody>${rows.map((row) => rowHtml(row, 0))}</tbody></table>`;
  const rest =
    schema &&
    markup`<details class="schema"><summary>The JSON Schema has further rules</summary>${codeBlock({ language: "json", text: schema })}</details>`;
  return markup`<h4 class="caption">${heading}</h4>${rows.length > 0 ? table : markup`<p class="none">${empty}</p>`}${rest}`;
}

const partHtml = (part: ResultPart): Part => [
  part.label && markup`<p class="part">${part.label}</p>`,
  part.image ? markup`<div class="picture"><img src="${part.image}" alt="The recorded image"></div>` : codeBlock(part),
];

function exampleHtml({ args, code, result }: Example, group: string): Html {
  const panes = code.map((one): [string, Part] => [one.label, codeBlock(one)]);
  const answer =
    result &&
    markup`<div class="result${result.isError && " failed"}"><p>${result.isError ? "Recorded error" : "Recorded result"}</p>
      ${result.parts.map(partHtml)}</div>`;
  return markup`<div class="example"${args && markup` data-args="${args}"`}><div class="panel">${choices(group, "Language", panes)}${COPY}</div>${answer}</div>`;
}

function tryButton({ card, examples }: Item, source: CardSource | undefined): Part {
  const isLive = source !== undefined && "url" in source;
  if (!card || !source || !(isLive || examples.some(({ result }) => result))) return false;
  // Encoded, since a name may hold characters that HTML would change.
  const target = new URLSearchParams([card]).toString();
  return markup`<button type="button" class="try scripted" aria-expanded="false" data-card="${target}">Try it</button>`;
}

export function itemHtml(item: Item, noun: string, source: CardSource | undefined): Html {
  const { anchor, name, title, badges, examples } = item;
  const panes = examples.map((one, index): [string, Part] => [one.label, exampleHtml(one, `${anchor}/${index}`)]);
  const marks = badges.map(({ label, tone }) => markup`<li class="badge ${tone}">${label}</li>`);
  return markup`<article class="item" id="${anchor}">
    <header><div><h3><a href="#${anchor}">${name}</a></h3>
    <ul class="badges"><li class="badge kind">${noun}</li>${title && markup`<li class="title">${title}</li>`}${marks}</ul></div>
    ${tryButton(item, source)}</header>
    <div class="about">${prose(item.description, 4)}${factList(item.facts)}${item.tables.map(tableHtml)}</div>
    <div class="usage">${panes.length > 1 ? markup`<div class="examples"><h4 class="caption">Examples</h4>${choices(`${anchor}/`, "Example", panes)}</div>` : panes[0]?.[1]}</div>
    </article>\n`;
}
