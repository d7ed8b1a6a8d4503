import { delegate, shownIn } from "./dom";

async function copy(button: HTMLElement) {
  const code = shownIn(button.parentElement, "pre");
  if (!code) return;
  try {
    await navigator.clipboard.writeText(code.textContent);
    button.textContent = "Copied";
  } catch {
    // A page on plain HTTP has no clipboard.
    getSelection()?.selectAllChildren(code);
    button.textContent = "Selected";
  }
  setTimeout(() => (button.textContent = "Copy"), 1500);
}

export function enableCode(main: HTMLElement): void {
  delegate(main, "click", ".copy", (button) => void copy(button));
  // A reader who picks a language wants it everywhere.
  delegate(main, "change", ".example input", (chosen) => {
    const { top } = chosen.getBoundingClientRect();
    for (const input of main.querySelectorAll<HTMLInputElement>(".example input"))
      if (input.value === chosen.getAttribute("value")) input.checked = true;
    scrollBy(0, chosen.getBoundingClientRect().top - top);
  });
}
