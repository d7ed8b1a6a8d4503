import { escapeMarkup } from "../../../base/text";
import { visible } from "../prose";

/** Text that is HTML already. Any other that goes into `markup` is escaped. */
export class Html {
  constructor(readonly text: string) {}
}

export type Part = Html | string | number | false | undefined | Part[];

function render(part: Part): string {
  if (part instanceof Html) return part.text;
  if (Array.isArray(part)) return part.map(render).join("");
  if (part === false || part === undefined) return "";
  return escapeMarkup(visible(String(part)));
}

/** Attributes take double quotes. Not named `html`, which would have the formatter move the spaces in it. */
export const markup = (strings: TemplateStringsArray, ...parts: Part[]): Html =>
  new Html(strings.map((text, index) => text.replace(/\n\s*/g, "\n") + render(parts[index])).join(""));
