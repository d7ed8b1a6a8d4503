import type { Code } from "../model";
import { markup, type Html, type Part } from "./tag";

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"`;
const WORDS = "import|from|const|await|new|async|def|with|as|true|false|null|True|False|None";
/** A key, a string, a comment, or a literal or keyword: one group each. */
const TOKEN = new RegExp(
  String.raw`(${STRING}(?=:))|(${STRING}|'[^'\n]*')|((?<=^ *)(?:#|//) .*)|((?<![\w./:=-])(?:${WORDS}|-?\d+(?:\.\d+)?)(?![\w./-]))`,
  "gm",
);
const CLASSES = ["k", "s", "c", "l"];

function highlighted(text: string): Part[] {
  const parts: Part[] = [];
  let end = 0;
  for (const match of text.matchAll(TOKEN)) {
    const kind = CLASSES.find((_, index) => match[index + 1] !== undefined);
    parts.push(text.slice(end, match.index), markup`<span class="${kind}">${match[0]}</span>`);
    end = match.index + match[0].length;
  }
  return [...parts, text.slice(end)];
}

const isLong = (text: string) => text.length > 700 || text.split("\n").length > 16;

/** A long block scrolls, so the keyboard must reach it. */
export function codeBlock({ language, text }: Omit<Code, "label">): Html {
  const scrolls = isLong(text) && markup` class="long" tabindex="0"`;
  return markup`<pre${scrolls}><code>${language === "text" ? text : highlighted(text)}</code></pre>`;
}

/** Radio buttons, each before its pane, so that choosing needs no script. */
export function choices(group: string, label: string, panes: [label: string, pane: Part][]): Html {
  const one = ([name, pane]: [string, Part], index: number) =>
    markup`<label><input type="radio" name="${group}" value="${name}"${index === 0 && " checked"}>${name}</label><div class="pane">${pane}</div>`;
  return markup`<div class="choices" role="group" aria-label="${label}">${panes.map(one)}</div>`;
}

export const COPY = markup`<button type="button" class="copy scripted">Copy</button>`;
