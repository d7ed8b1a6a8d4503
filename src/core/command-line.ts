import { Failure } from "./finding";

const refuse = (message: string, fix: string) => new Failure("input", "input/command", message, fix);

// Runs of: 'literal', "quoted", an escaped character, space (with line continuations), or plain text. A backslash
// escapes only what would otherwise split or quote, so that Windows paths need no doubling and may end in one.
const PIECE = /'([^']*)'|"((?:[^"\\]|\\[^])*\\?)"|\\([ \t'"])|((?:\s[\\^`]\r?\n|\s)+)|([^])/gy;
const WINDOWS_PATH = /^([a-z]:|\\)\\/i;

/** Splits a command line into words as a shell would, but expands nothing. */
export function splitCommand(line: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  let bare = true;
  const endWord = () => {
    if (word !== undefined && bare && /^(\|\|?|&&?|;|\d?[<>].*)$/.test(word)) {
      throw refuse(
        `The command has the shell operator ${word}, and Loupe uses no shell.`,
        `Quote it, or name a shell yourself: sh -c '…'.`,
      );
    }
    if (word !== undefined) words.push(word);
    [word, bare] = [undefined, true];
  };
  for (const [, single, double, escaped, space, plain] of line.matchAll(PIECE)) {
    if (plain === "'" || plain === '"')
      throw refuse(
        `The command has a ${plain} that is never closed.`,
        "Close the quote, or put a backslash before it.",
      );
    if (space) endWord();
    else {
      const unescaped = double && !WINDOWS_PATH.test(double) ? double.replace(/\\(["\\])/g, "$1") : double;
      word = (word ?? "") + (single ?? unescaped ?? escaped ?? plain);
      bare &&= plain !== undefined;
    }
  }
  endWord();
  return words;
}

/** The line that `splitCommand` turns back into exactly these words. */
export function joinCommand(words: readonly string[]): string {
  const quote = (word: string) =>
    /^[^\s'"|&;<>]*[^\s'"|&;<>\\^`]$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return words.map(quote).join(" ");
}

/** A `NAME=value` in front of a command. */
export const isAssignment = (word: string): boolean => /^[A-Za-z_]\w*=/.test(word);
