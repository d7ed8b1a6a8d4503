import { join } from "node:path";
import { CLIENT_DOCUMENT, clientDocument, hostedFolder } from "../../../core/client/auth/client-document";
import { EXIT, usageError } from "../../terminal/exit";
import { note, print } from "../../terminal/print";
import { writeOutput } from "../files/output";
import { defineCommand, Operand } from "../flags/command";
import { textFlag } from "../flags/flag";

export default defineCommand({
  operands: { url: new Operand<string>("<URL>", "the public https address of your copy of the page") },
  flags: {
    out: textFlag("-o, --out <FOLDER>", `the copy's folder, where ${CLIENT_DOCUMENT} goes (default: stdout)`),
    name: textFlag("--name <NAME>", "what consent screens call it (default: Loupe)"),
  },
  examples: ["client-metadata https://tools.example/loupe/ --out site/loupe"],
  async run({ url }, { out, name }) {
    const folder = hostedFolder(url);
    const fix = "Give an https URL without a query, a fragment or a user name, such as https://tools.example/loupe/.";
    if (!folder) throw usageError("A client id cannot be made of that address.", fix);
    const text = clientDocument(folder, name || undefined);
    if (out === undefined) print(text);
    else {
      const file = join(out, CLIENT_DOCUMENT);
      await writeOutput(file, text);
      note(`Wrote ${file}. Authorization servers must be able to fetch it from ${folder.href}${CLIENT_DOCUMENT}.`);
    }
    return EXIT.ok;
  },
});
