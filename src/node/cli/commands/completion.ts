import { script } from "@bomb.sh/tab";
import { EXIT } from "../../terminal/exit";
import { print } from "../../terminal/print";
import { defineCommand, Operand } from "../flags/command";

export default defineCommand({
  operands: { shell: new Operand<string>("<SHELL>", "your shell").choices(["bash", "zsh", "fish"]) },
  flags: {},
  examples: ["completion fish > ~/.config/fish/completions/mcp-loupe.fish"],
  notes: [
    "For bash (with the bash-completion package) or zsh (after `compinit`), put `source <(mcp-loupe completion SHELL)` in the start-up file. Completing never starts a server, so it does not offer tools' names.",
  ],
  async run({ shell }) {
    script(shell, "mcp-loupe", "mcp-loupe");
    // Lets bash offer files where Loupe has no word, as the other shells do.
    if (shell === "bash") print("compopt -o default mcp-loupe");
    return EXIT.ok;
  },
});
