import { createScanner } from "jsonc-parser";
import type { Exchange } from "../../core/trace/exchange";

/** The members of valid JSON text, by key or position, each as the text that it was written with. */
function membersOf(text: string): Map<string | number, string> {
  const members = new Map<string | number, string>();
  const scanner = createScanner(text, true);
  let [depth, start, lastString] = [0, 0, ""];
  let key: string | undefined;
  for (scanner.scan(); scanner.getTokenOffset() < text.length; scanner.scan()) {
    const offset = scanner.getTokenOffset();
    const mark = text.charAt(offset);
    if (depth === 1) {
      if (mark === '"') lastString = scanner.getTokenValue();
      if (mark === ":") [key, start] = [lastString, offset + 1];
      if (",]}".includes(mark)) {
        members.set(key ?? members.size, text.slice(start, offset).trim());
        start = offset + 1;
      }
    }
    if ("[{".includes(mark) && depth++ === 0) start = offset + 1;
    if ("]}".includes(mark)) depth--;
  }
  return members;
}

/** The text at a path in the message that answered an exchange, exactly as the server wrote it. */
export function exactText({ response }: Exchange, path: string[]): string | undefined {
  if (!response) return undefined;
  const frame = response.event.text.trim();
  const steps = frame.startsWith("[") ? [response.index, ...path] : path;
  return steps.reduce<string | undefined>((text, step) => text && membersOf(text).get(step), frame);
}
