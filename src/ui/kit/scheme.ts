export type Scheme = "light" | "dark";

/** Tells, now and on each change, whether an element is drawn light or dark. Returns what stops that. */
export function watchScheme(element: Element, onScheme: (scheme: Scheme) => void): () => void {
  const root = element.closest(".loupe") ?? element;
  const system = matchMedia("(prefers-color-scheme: dark)");
  function read() {
    const { colorScheme } = getComputedStyle(root);
    onScheme(colorScheme === "dark" || (colorScheme !== "light" && system.matches) ? "dark" : "light");
  }
  const observer = new MutationObserver(read);
  observer.observe(root, { attributes: true });
  system.addEventListener("change", read);
  read();
  return () => {
    observer.disconnect();
    system.removeEventListener("change", read);
  };
}
