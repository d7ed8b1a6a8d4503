import { useEffect, useState, type RefObject } from "react";

/** Whether an element is drawn light or dark, by Loupe's theme or else the system's. */
export function useScheme(element: RefObject<HTMLElement | null>): "light" | "dark" {
  const [scheme, setScheme] = useState<"light" | "dark">("light");
  useEffect(() => {
    const root = element.current?.closest(".loupe");
    if (!root) return undefined;
    const system = matchMedia("(prefers-color-scheme: dark)");
    const read = () => {
      const { colorScheme } = getComputedStyle(root);
      setScheme(colorScheme === "dark" || (colorScheme !== "light" && system.matches) ? "dark" : "light");
    };
    const observer = new MutationObserver(read);
    observer.observe(root, { attributes: true });
    system.addEventListener("change", read);
    read();
    return () => {
      observer.disconnect();
      system.removeEventListener("change", read);
    };
  }, [element]);
  return scheme;
}
