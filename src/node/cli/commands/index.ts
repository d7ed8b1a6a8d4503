import type { AnyCommand } from "../flags/command";

type Listed = [name: string, operands: string, summary: string, load: () => Promise<{ default: AnyCommand }>];

/** All that the overview shows of each command, so that only the one that runs is loaded. */
export const COMMANDS: Listed[] = [
  ["serve", "[TARGET]", "serve the page and the bridge (the default)", () => import("./serve")],
  ["list", "<KIND> [TARGET]", "list tools, resources, templates, prompts or skills", () => import("./list")],
  ["call", "<TOOL> [TARGET]", "call a tool", () => import("./call")],
  ["read", "<URI> [TARGET]", "read a resource", () => import("./read")],
  ["prompt", "<NAME> [TARGET]", "get a prompt", () => import("./prompt")],
  ["ask", "<PROMPT> [TARGET]", "let a model use the server, and print its answer", () => import("./ask")],
  ["eval", "<FILE> [TARGET]", "measure how well a model uses the tools", () => import("./eval")],
  ["bench", "<TOOL> [TARGET]", "repeat a tool call and measure it", () => import("./bench")],
  ["send", "<METHOD> [TARGET]", "send any request or notification", () => import("./send")],
  ["diff", "<OLD> [TARGET] [MORE...]", "compare servers or traces; fail on a breaking change", () => import("./diff")],
  ["test", "<FILE> [TARGET]", "run a scenario", () => import("./test")],
  ["generate", "[TARGET]", "write a scenario from a server's schemas, or from a trace", () => import("./generate")],
  ["docs", "[TARGET]", "write a reference for a server or a trace: a site, or Markdown", () => import("./docs")],
  ["record", "[TARGET]", "stand in for a server, and record what a host does", () => import("./record")],
  ["replay", "<FILE>", "answer as the server that a trace recorded", () => import("./replay")],
  ["export", "<TRACE>", "write a trace as a page that opens offline, or convert it", () => import("./export")],
  ["check", "[TARGET]", "check a server or a trace against the specification", () => import("./check")],
  ["doctor", "[TARGET]", "find out why a browser cannot connect to a URL", () => import("./doctor")],
  ["login", "[TARGET]", "sign in with OAuth, and keep that for later commands", () => import("./login")],
  ["logout", "[TARGET]", "revoke and forget a kept sign-in", () => import("./logout")],
  ["client-metadata", "<URL>", "write the OAuth client document of a hosted copy", () => import("./client-metadata")],
  ["completion", "<SHELL>", "print a completion script for bash, zsh or fish", () => import("./completion")],
];

export const INSPECTOR_SUMMARY = "Send one request, as the official Inspector spells it, and print the result as JSON.";

/** `--cli`, which stands where a command's name would. */
export const loadInspector = (): Promise<{ default: AnyCommand }> => import("./inspector");
