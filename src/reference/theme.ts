const KEY = "mcp-loupe/reference-theme";
const root = document.documentElement;
const system = matchMedia("(prefers-color-scheme: dark)");

const isDark = () => (root.dataset.theme ? root.dataset.theme === "dark" : system.matches);

export function restoreTheme(): void {
  try {
    const theme = localStorage.getItem(KEY);
    if (theme === "light" || theme === "dark") root.dataset.theme = theme;
  } catch {
    // Storage is off, so the system's theme it is.
  }
}

export function enableTheme(): void {
  const button = document.querySelector(".theme");
  const show = () => button?.setAttribute("aria-pressed", String(isDark()));
  show();
  system.addEventListener("change", show);
  button?.addEventListener("click", () => {
    const theme = (root.dataset.theme = isDark() ? "light" : "dark");
    show();
    for (const card of document.querySelectorAll("mcp-loupe")) card.setAttribute("theme", theme);
    try {
      localStorage.setItem(KEY, theme);
    } catch {
      // The choice then lasts as long as the page.
    }
  });
}
