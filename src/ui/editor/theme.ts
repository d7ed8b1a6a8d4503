import { editor } from "monaco-editor/editor";

/** Keeps Monaco in the colours of the app around `host`. Returns the function that stops it. */
export function followTheme(host: HTMLElement): () => void {
  const system = matchMedia("(prefers-color-scheme: dark)");

  // Monaco wants hexadecimal, and only the browser can resolve a light-dark() token.
  function colour(token: string): string {
    host.style.color = `var(--color-${token})`;
    const channels = getComputedStyle(host).color.match(/\d+/g) ?? [];
    host.style.color = "";
    return `#${channels
      .slice(0, 3)
      .map((channel) => Number(channel).toString(16).padStart(2, "0"))
      .join("")}`;
  }

  function apply() {
    const scheme = getComputedStyle(host).colorScheme;
    const dark = scheme.includes("dark") && (!scheme.includes("light") || system.matches);
    const tokens = {
      "string.key.json": "ink",
      "string.value.json": "string",
      "type.yaml": "ink",
      "string.yaml": "string",
      "keyword.yaml": "literal",
      number: "literal",
      "keyword.json": "literal",
      delimiter: "muted",
    };
    editor.defineTheme("loupe", {
      base: dark ? "vs-dark" : "vs",
      inherit: true,
      rules: Object.entries(tokens).map(([token, name]) => ({ token, foreground: colour(name) })),
      colors: {
        "editor.background": colour("surface"),
        "editor.foreground": colour("ink"),
        "editorLineNumber.foreground": colour("muted"),
        "editorLineNumber.activeForeground": colour("ink"),
        focusBorder: colour("accent"),
      },
    });
    editor.setTheme("loupe");
  }

  apply();
  const observer = new MutationObserver(apply);
  observer.observe(host.closest(".loupe") ?? host, { attributeFilter: ["data-theme"] });
  system.addEventListener("change", apply);
  return () => {
    observer.disconnect();
    system.removeEventListener("change", apply);
  };
}
