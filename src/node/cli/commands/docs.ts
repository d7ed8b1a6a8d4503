import { statSync } from "node:fs";
import { join } from "node:path";
import { InvalidArgumentError } from "commander";
import { REFERENCE } from "../../../core/base/catalogue/reference";
import { plural } from "../../../core/base/format";
import { parseAccent } from "../../../core/features/reference/accent";
import { referenceMarkdown } from "../../../core/features/reference/markdown/document";
import { printJson } from "../../../core/json/print";
import { EXIT, usageError } from "../../terminal/exit";
import { printFindings } from "../../terminal/findings";
import { note, print, printJsonText } from "../../terminal/print";
import { folderUpdate } from "../docs/folder";
import { markdownUpdate } from "../docs/markdown-file";
import { siteFiles } from "../docs/site";
import { readPublished } from "../docs/source";
import { defineCommand, EXAMPLE_URL } from "../flags/command";
import { parsedFlag, textFlag, toggle } from "../flags/flag";
import { SESSION_FLAGS, targetOperand } from "../flags/target";

function refuse(fix: string): never {
  throw new InvalidArgumentError(fix);
}

const FLAGS = {
  ...SESSION_FLAGS,
  out: textFlag("-o, --out <PATH>", "the site's folder; with --markdown a file or folder (default: stdout)"),
  markdown: toggle("--markdown", "write Markdown; in a file that has other text, between two markers"),
  check: toggle("--check", "write nothing, and fail if --out is out of date"),
  url: parsedFlag("--url <URL>", 'the public URL, for "Try it" and the clients\' settings', (text) =>
    /^(http|ws)s?:$/.test(URL.parse(text)?.protocol ?? "") ? text : refuse("Write it as https://example.com/mcp."),
  ),
  run: textFlag("--run <COMMAND>", 'the command that readers start it with, as in "npx -y my-server"'),
  trace: textFlag("--trace <FILE>", "take examples from this recording of the server"),
  title: textFlag("--title <TEXT>", "in place of the server's name"),
  accent: parsedFlag(
    "--accent <COLOUR>",
    'a hex colour or a CSS name, as in "#0b7a75" or teal',
    (text) => parseAccent(text) ?? refuse('Give a hex colour or a CSS name, as in "#0b7a75" or teal.'),
  ),
};

export default defineCommand({
  operands: { target: targetOperand("a server, or a trace file") },
  flags: FLAGS,
  examples: [
    `docs --out site --url https://example.com/mcp ${EXAMPLE_URL}`,
    "docs --out site session.mcp.jsonl",
    "docs --markdown --out README.md --check -- node server.js",
  ],
  json: "`{page, changed}`, where `changed` lists the files that were out of date.",
  exit: {
    1: "with --check, the reference is out of date",
    2: "wrong usage, or a file that Loupe did not write is in the way",
  },
  async run({ target }, flags) {
    const { out, check } = flags;
    if (!out && (!flags.markdown || check || flags.json))
      throw usageError("--out is missing.", "Write it as --out site, or as --markdown --out README.md.");
    const isFile = out !== undefined && namesFile(out);
    if (isFile && !flags.markdown)
      throw usageError(`${out} names a file, and a site needs a folder.`, "Give a folder, or add --markdown.");

    const published = await readPublished(target, flags);
    const { reference } = published;
    if (!out) {
      print(referenceMarkdown(reference));
      return EXIT.ok;
    }
    const page = isFile ? out : join(out, flags.markdown ? "index.md" : "index.html");
    const update = flags.markdown
      ? await markdownUpdate(page, reference)
      : folderUpdate(out, siteFiles(published, flags.accent));
    const [first, ...more] = update.stale;
    if (first && !check) await update.apply();
    if (flags.json) printJsonText(printJson({ page, changed: update.stale }));
    if (first && check) {
      const message = `${first} is out of date${more.length > 0 ? `, with ${plural(more.length, "other file")}` : ""}.`;
      printFindings([REFERENCE.finding("docs/stale", message, "Run the same command without --check.")]);
      return EXIT.failed;
    }
    if (flags.quiet) return EXIT.ok;
    const counts = reference.sections.map(({ items, noun }) => plural(items.length, noun)).join(", ");
    note(first ? `Wrote ${page}: ${counts || "an overview"}.` : `${page} is up to date.`);
    if (first && published.examples > 0)
      note([
        "dim",
        `It shows the results of ${plural(published.examples, "recorded call")}. Read them before you publish.`,
      ]);
    if (!check && reference.setups.length === 0)
      note(["dim", "It does not say how to add the server to a client. For that, give --url or --run."]);
    if (!flags.markdown && !check && !published.url && !published.recording)
      note(["dim", 'It has no "Try it". For that, give a public --url, or a recording of some calls with --trace.']);
    return EXIT.ok;
  },
});

function namesFile(path: string): boolean {
  try {
    return !statSync(path).isDirectory();
  } catch {
    return /\.(mdx?|markdown|html?)$/i.test(path);
  }
}
