import { readFileSync } from "node:fs";

/** The files of a recipe in the manual, by path. Each block of code names its file in a comment on its first line. */
export function filesOfRecipe(heading) {
  const section = readFileSync("docs/reference/publishing.md", "utf8")
    .split(/^## /m)
    .find((part) => part.startsWith(`${heading}\n`));
  const blocks = section.matchAll(/^```\w+\n(\S+ (\S+)[^]*?)^```/gm);
  return Object.fromEntries([...blocks].map(([, text, path]) => [path, text]));
}
