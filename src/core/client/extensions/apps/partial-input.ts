import { parse } from "jsonc-parser";

/** What can be made of arguments that a model is still writing. An open string counts as far as it goes. */
export function partialArguments(text: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = parse(text);
    return typeof value === "object" && value !== null && !Array.isArray(value) ? { ...value } : undefined;
  } catch {
    // Nested too deeply for the stack.
    return undefined;
  }
}
