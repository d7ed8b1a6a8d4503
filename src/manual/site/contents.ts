/** The sidebar: each group's pages, as paths from the repository's root. A page's name is its first heading. */
export const CONTENTS = {
  Start: ["docs/getting-started.md"],
  Guides: ["debug-a-server", "fix-cors", "playground", "share-a-trace", "try-a-model", "guard-in-ci"].map(
    (name) => `docs/guides/${name}.md`,
  ),
  Reference: [
    "connecting",
    "sign-in",
    "inspecting",
    "extensions",
    "models",
    "traces",
    "testing",
    "publishing",
    "security",
    "commands",
    "findings",
  ].map((name) => `docs/reference/${name}.md`),
  "The project": ["docs/performance.md", "docs/architecture.md", "CONTRIBUTING.md"],
};

export const SOURCES = Object.values(CONTENTS).flat();

/** Where a page or an image is in the built manual. Other files of the repository are not in it. */
export function builtPath(source: string): string | undefined {
  if (source === SOURCES[0]) return "index.html";
  if (!source.startsWith("docs/") && !SOURCES.includes(source)) return undefined;
  return source
    .replace(/^docs\//, "")
    .replace(/\.md$/, ".html")
    .toLowerCase();
}
