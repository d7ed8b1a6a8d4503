import { visible } from "../prose";

// The file may be read as GitHub's Markdown, as MDX or as a Vue template. An entity is text in all three.

const entity = (char: string) => ({ "<": "&lt;", ">": "&gt;", "&": "&amp;" })[char] ?? `&#${char.charCodeAt(0)};`;

/** One line of text. An underscore within a word marks nothing, and stays readable. */
export const escapeText = (text: string): string =>
  visible(text)
    .replace(/[<>{}]|&(?=#?\w+;)|&$/g, entity)
    .replace(/[\\`*[\]|~$]|(?<![a-z\d])_|_(?![a-z\d])|!$/gi, "\\$&")
    .replace(/\s+/g, " ");

/** What would begin a block, a container or an import if it stood first on a line. */
export const escapeLineStart = (line: string): string =>
  line
    .trimStart()
    .replace(/^[#+=:!-]|^(?:import|export)\b/, (word) => entity(word.charAt(0)) + word.slice(1))
    .replace(/^(\d+)([.)])/, "$1\\$2");

const longestRun = (text: string) => (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);

export function inlineCode(source: string): string {
  const text = visible(source).replaceAll("\n", " ");
  if (!text.trim()) return text && "` `";
  // Vue reads expressions within backticks, and a table ends its cell at a bar whatever surrounds it.
  if (/\{[{%]|<!--|\|/.test(text)) return `<code>${escapeText(text)}</code>`;
  const ticks = "`".repeat(longestRun(text) + 1);
  const space = /^[` ]|[` ]$/.test(text) ? " " : "";
  return ticks + space + text + space + ticks;
}

/** Others, such as `mermaid` or `js-vue`, make a site run the block. */
const LANGUAGES = /^(json|[jt]s|javascript|typescript|python|sh|bash|toml|yaml|sql|html|xml|css)$/;

export function codeBlock(language: string | null | undefined, source: string): string {
  // VitePress follows an include wherever it stands.
  const text = visible(source).replace(/<!--(?=\s*@include)/g, "<! --");
  const fence = "`".repeat(Math.max(3, longestRun(text) + 1));
  return `${fence}${LANGUAGES.test(language ?? "") ? language : "text"}\n${text}\n${fence}`;
}

export const linkTo = (href: string, text: string): string =>
  `[${text}](${href.replace(/[\s()<>{}|\\`]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`)})`;

export const table = ([head = [], ...rows]: string[][]): string =>
  [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
