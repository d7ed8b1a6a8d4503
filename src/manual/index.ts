import { commandsPage } from "./commands-page";
import { findingsPage } from "./findings-page";

/** The pages of the manual that `npm run docs` writes, by path. */
export const GENERATED: Record<string, string> = {
  "docs/reference/commands.md": await commandsPage(),
  "docs/reference/findings.md": findingsPage(),
};
