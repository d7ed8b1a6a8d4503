import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

/** The command line of a published server: "everything", "filesystem" or "memory". */
export const publishedServer = (name, ...args) => [
  process.execPath,
  createRequire(import.meta.url).resolve(`@modelcontextprotocol/server-${name}/dist/index.js`),
  ...args,
];

/** Starts the built command, with no environment but PATH and `env`. `input` is its stdin. */
export function startCli(args: string[], { env = {}, cwd = ".", input = "" } = {}) {
  const child = spawn(process.execPath, [MAIN, ...args], { cwd, env: { PATH: process.env.PATH, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  child.stdin.on("error", () => {}).end(input);
  const ended = once(child, "close").then(([code]) => ({ code, ...output }));
  return { child, output, ended };
}

/** Runs the built command to its end, and gives `{ code, stdout, stderr }`. */
export const runCli = (args: string[], options = {}) => startCli(args, options).ended;
