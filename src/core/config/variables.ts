import type { Finding } from "../finding";
import { asString, at, type Json } from "../json/value";
import { note } from "./notes";

export type Context = {
  variables?: Record<string, string | undefined>;
  /** The project's folder, or the one that holds the file. */
  folder?: string;
  /** The variables in an `envFile`. Throws if it cannot be read. */
  readEnvFile?: (path: string) => Record<string, string | undefined>;
};

/** A context, with the `inputs` that a VS Code file declares. */
export type Scope = Context & { inputs: Json[] };

const VARIABLE = /\$\{([^${}]+)\}/g;

function lookUp(expression: string, { variables = {}, folder }: Scope): string | undefined {
  const get = (name: string) => (Object.hasOwn(variables, name) ? variables[name] : undefined);
  if (expression === "workspaceFolder" || expression === "workspaceRoot") return folder;
  if (expression === "workspaceFolderBasename") return folder?.split(/[\\/]/).findLast(Boolean);
  if (expression === "userHome") return get("HOME") ?? get("USERPROFILE");
  if (expression === "pathSeparator" || expression === "/") return folder && (folder.includes("\\") ? "\\" : "/");
  const [, name = "", fallback] = /^(?:env:)?(\w+)(?::-(.*))?$/s.exec(expression) ?? [];
  return fallback === undefined ? get(name) : get(name) || fallback;
}

/** Fills in `${…}`. What has no value stays as written, with a finding. */
export function fillVariables(text: string, scope: Scope, findings: Finding[]): string {
  return text.replace(VARIABLE, (whole, expression: string) => {
    const input = expression.startsWith("input:")
      ? scope.inputs.find((declared) => at(declared, "id") === expression.slice("input:".length))
      : undefined;
    const value = asString(at(input, "default")) ?? lookUp(expression, scope);
    if (value !== undefined) return value;
    const description = asString(at(input, "description"));
    const message = `${whole}${description ? ` (${description})` : ""} has no value here, and was left as written.`;
    if (findings.length < 100 && !findings.some((finding) => finding.message === message))
      findings.push(note("warning", "variable", message, "Put the value in its place before you connect."));
    return whole;
  });
}
