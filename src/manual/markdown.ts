export const bullets = (items: string[]): string => items.map((item) => `- ${item}`).join("\n");

/** A paragraph, table or heading. A falsy one is left out. */
export type Block = string | false | undefined;

export const page = (title: string, blocks: Block[]): string =>
  ["<!-- Generated from the code by `npm run docs`. Do not edit. -->", `# ${title}`, ...blocks.filter(Boolean)].join(
    "\n\n",
  ) + "\n";

/** In the order that each key first occurs. */
export function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): [string, Item[]][] {
  return [...new Set(items.map(keyOf))].map((key) => [key, items.filter((item) => keyOf(item) === key)]);
}
