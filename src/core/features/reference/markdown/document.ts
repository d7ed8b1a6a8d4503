import type { Example, Fact, Item, Reference, Row, Section, Table } from "../model";
import { summaryOf } from "../prose";
import { codeBlock, escapeLineStart, escapeText, inlineCode, linkTo, table } from "./escape";
import { prose, proseLines } from "./prose";

type Blocks = (string | false | undefined | Blocks)[];

const join = (blocks: Blocks): string =>
  blocks
    .map((block) => (Array.isArray(block) ? join(block) : block))
    .filter(Boolean)
    .join("\n\n");

const heading = (level: number, text: string) => `${"#".repeat(Math.min(level, 6))} ${text}`;

const factText = ({ label, values }: Fact) =>
  values.length > 0 ? `${label}: ${values.map(inlineCode).join(", ")}` : label;

const factList = (facts: Fact[]) => facts.map((fact) => `- ${factText(fact)}`).join("\n");

function cellsOf(row: Row): string[][] {
  const option = row.option !== undefined && `*${row.name}${row.option && `, ${escapeText(row.option).trim()}`}*`;
  const name = [row.path && inlineCode(row.path), option];
  const about = [row.deprecated && "**Deprecated.**", ...proseLines(row.description), ...row.facts.map(factText)];
  return [
    [
      name.filter(Boolean).join(" "),
      escapeText(row.type),
      row.required ? "Yes" : "",
      about.filter(Boolean).join("<br />"),
    ],
    ...row.children.flatMap(cellsOf),
  ];
}

function tableBlocks({ heading: title, rows, empty, schema }: Table): Blocks {
  if (rows.length === 0 && !schema) return [`**${title}:** ${empty}`];
  return [
    `**${title}**`,
    rows.length > 0 && table([["Name", "Type", "Required", "Description"], ...rows.flatMap(cellsOf)]),
    schema && ["The JSON Schema has further rules:", codeBlock("json", schema)],
  ];
}

function exampleBlocks({ code: [request], result }: Example): Blocks {
  return [
    "**Example**",
    request && codeBlock(request.language, request.text),
    result && [
      result.isError ? "Recorded error:" : "Recorded result:",
      result.parts.map(({ label, language, text }) => [label && inlineCode(label), codeBlock(language, text)]),
    ],
  ];
}

function itemBlocks(item: Item, level: number): Blocks {
  const marks = [item.title && escapeText(item.title), ...item.badges.map(({ label }) => `*${label}*`)];
  return [
    `<a id="${item.anchor}"></a>`,
    heading(level, inlineCode(item.name)),
    escapeLineStart(marks.filter(Boolean).join(" · ")),
    prose(item.description, level + 1),
    factList(item.facts),
    item.tables.map(tableBlocks),
    item.examples.map(exampleBlocks),
  ];
}

function sectionBlocks({ heading: title, items }: Section, level: number): Blocks {
  const entry = ({ anchor, name, description }: Item) => [
    `[${inlineCode(name)}](#${anchor})`,
    escapeText(summaryOf(description)),
  ];
  return [
    heading(level, title),
    items.length > 1 && table([["Name", "Summary"], ...items.map(entry)]),
    items.map((item) => itemBlocks(item, level + 1)),
  ];
}

/** `under` is the level of the author's heading that it stands beneath. Under none, it has a title of its own. */
export function referenceMarkdown(reference: Reference, under = 0): string {
  const { title, version, description, website, instructions, facts, setups, sections } = reference;
  const level = Math.max(under, 1) + 1;
  return join([
    under === 0 && heading(1, escapeText(title)),
    prose(description, level),
    factList([...(version ? [{ label: "Version", values: [version] }] : []), ...facts]),
    website && linkTo(website, escapeText(website)),
    instructions && [heading(level, "Instructions"), prose(instructions, level + 1)],
    setups.length > 0 && heading(level, "Add it to a client"),
    setups.map(({ label, hint, language, text }) => [`**${label}.** ${hint}`, codeBlock(language, text)]),
    sections.map((section) => sectionBlocks(section, level)),
  ]);
}
