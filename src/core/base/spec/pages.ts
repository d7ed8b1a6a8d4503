import { isModern, type Revision } from "./revisions";

/** Each page's path, then its path from 2026-07-28 if it moved. */
const PAGES = {
  basic: ["basic"],
  lifecycle: ["basic/lifecycle", "basic/versioning"],
  http: ["basic/transports", "basic/transports/streamable-http"],
  stdio: ["basic/transports", "basic/transports/stdio"],
  authorization: ["basic/authorization"],
  ping: ["basic/utilities/ping"],
  progress: ["basic/utilities/progress", "basic/patterns/progress"],
  tasks: ["basic/utilities/tasks"],
  mrtr: ["basic/patterns/mrtr"],
  subscriptions: ["basic/patterns/subscriptions"],
  elicitation: ["client/elicitation"],
  discover: ["server/discover"],
  tools: ["server/tools"],
  resources: ["server/resources"],
  prompts: ["server/prompts"],
  caching: ["server/utilities/caching"],
  completion: ["server/utilities/completion"],
  logging: ["server/utilities/logging"],
  pagination: ["server/utilities/pagination"],
} satisfies Record<string, [string, string?]>;

/** An extension is specified apart from the revisions. */
const EXTENSION_PAGES = {
  "ext-events": "https://github.com/modelcontextprotocol/modelcontextprotocol/pull/3415",
  "ext-skills": "https://modelcontextprotocol.io/seps/2640-skills-extension",
  "ext-tasks": "https://modelcontextprotocol.io/seps/2663-tasks-extension",
};

export type Page = keyof typeof PAGES | keyof typeof EXTENSION_PAGES;

const isExtension = (page: Page): page is keyof typeof EXTENSION_PAGES => page in EXTENSION_PAGES;

export function specLink(page: Page, revision: Revision): string {
  if (isExtension(page)) return EXTENSION_PAGES[page];
  if (page === "tasks" && isModern(revision)) return EXTENSION_PAGES["ext-tasks"];
  const [path, modernPath = path] = PAGES[page];
  const current = isModern(revision) ? modernPath : path;
  const isFirstMessages = page === "basic" && revision === "2024-11-05";
  return `https://modelcontextprotocol.io/specification/${revision}/${isFirstMessages ? "basic/messages" : current}`;
}
