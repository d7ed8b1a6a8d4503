import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { test } from "../support/app";
import { BASE_ENV, MAIN } from "../support/cli";

export const takesScreenshots = () => test.info().config.metadata.screenshots === true;

/** Under `npm run screenshots`, saves the page as docs/images/NAME.png. */
export async function picture(page, name: string, options = {}) {
  if (!takesScreenshots()) return;
  await page.mouse.move(0, 0);
  await page.evaluate(() => document.activeElement.blur());
  // The log and the notes beside a result follow in batches.
  await page.waitForTimeout(1000);
  await page.screenshot({ path: `docs/images/${name}.png`, animations: "disabled", ...options });
}

/** The code blocks of a page of docs/ that are in this language, in order. */
export function blocksOf(page: string, language: string): string[] {
  const text = readFileSync(`docs/${page}.md`, "utf8");
  return Array.from(text.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "gms")), ([, code]) => code);
}

/** An empty folder as a guide's reader has it, after the installs: the packages are ours, and the command is the build. */
export function readerIn(folder: string) {
  const global = join(folder, ".npm-global");
  mkdirSync(join(global, "bin"), { recursive: true });
  mkdirSync(join(global, "lib/node_modules"), { recursive: true });
  symlinkSync(resolve("."), join(global, "lib/node_modules/mcp-loupe"));
  symlinkSync(resolve("node_modules"), join(folder, "node_modules"));
  writeFileSync(join(global, "bin/mcp-loupe"), `#!/bin/sh\nexec node "${MAIN}" "$@"\n`, { mode: 0o755 });
  const env = { ...BASE_ENV, PATH: `${global}/bin:${BASE_ENV.PATH}`, npm_config_prefix: global };
  const save = (name: string, text: string) => writeFileSync(join(folder, name), text);
  return {
    save,
    edit: (name: string, change: (text: string) => string) =>
      save(name, change(readFileSync(join(folder, name), "utf8"))),

    /** Runs the lines until one fails. `npx` is left out, since it only finds the command, and slowly. */
    async run(lines: string) {
      const child = spawn("sh", ["-ec", lines.replaceAll("npx --no-install ", "")], { cwd: folder, env });
      let output = "";
      child.stdin.end();
      for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
      const [code] = await once(child, "close");
      return { code, output };
    },
  };
}
