import { escapePattern } from "../../base/text";

/** Not the path of a URL, or the rest of a longer one. In JSON text a line may end just before. */
const START = String.raw`(?:(?<![\w.~%-])|(?<=\\[nrt]))`;
const SLASH = String.raw`(?:\\*/|\\+|%2F|%5C)`;
const NAME = String.raw`[^\s\\/"'\x60<>:,;)\]{}%]+`;
/** As in an API's `/Users/me`, or a description's `/home/username`. */
const NOBODY = String.raw`(?!(?:me|you|user|username)(?![\w-]|\.\w))`;
const HOME = new RegExp(
  String.raw`${START}(?:/(?:home|Users)/${NOBODY}${NAME}|[A-Za-z]:${SLASH}Users${SLASH}(?:${NAME}(?:(?: |%20)${NAME})?(?=${SLASH})|${NAME}))`,
  "g",
);

const ABSOLUTE = String.raw`(?:file://|(?<=\w://)(?=/)|(?<![^\s=,'"])(?=[/~]|\.\.?(?:[\\/]|$)|[a-z]:[\\/]|\\\\))`;
const PATH_IN_WORD = new RegExp(String.raw`${ABSOLUTE}(?:/?[a-z]:)?[^\s,:;'"]+`, "gi");
const WHOLE_PATH = /^((?:--?[\w-]+=)?)((?:[a-z]:[\\/]|~?\/|\.\.?[\\/])[^:,=]*)$/i;
const SCRIPT = /^(?!-|@|\w+:\/\/)[^=\s]*\.([cm]?[jt]s|py|rb|php|jar|dll|sh)$/;

export const lastSegment = (path: string): string => path.split(/[\\/]/).findLast(Boolean) ?? "";

/** A file keeps its name. A folder's may be the author's own. */
function standIn(path: string): string {
  const name = lastSegment(path);
  return `/path/to/${/^[^.].*\.[a-z]\w{0,6}$/i.test(name) && !path.replace(HOME, "").match(/^[\\/]?$/) ? name : "folder"}`;
}

/** The paths in an argument of a command. */
export function pathsIn(word: string): string[] {
  const whole = WHOLE_PATH.exec(word)?.[2];
  return whole ? [whole] : (word.match(PATH_IN_WORD) ?? []);
}

/** An argument of a command, as a reader would fill it in. */
export function withoutPaths(word: string): string {
  const [, flag, path] = WHOLE_PATH.exec(word) ?? [];
  if (path) return flag + standIn(path);
  return SCRIPT.test(word) ? standIn(word) : word.replace(PATH_IN_WORD, standIn);
}

/** Returns what takes the author's `paths`, and anybody's home folder, out of a text. The text may be JSON. */
export function pathHider(paths: string[]): (text: string) => string {
  const known = [...new Set(paths.map((path) => path.replace(/^file:\/\/(\/(?=[a-z]:))?|[\\/]+$/gi, "")))]
    // A short one, such as /tmp or /app, gives nothing away and may well be meant otherwise.
    .filter((path) => /^(\/|[a-z]:[\\/])[^\\/]+[\\/]./i.test(path) && path.replace(HOME, "") !== "")
    .toSorted((a, b) => b.length - a.length)
    .map((path) => {
      const segments = path.split(/[\\/]/).map((one) => escapePattern(one).replace(/ |%20/g, "(?: |%20)"));
      return [new RegExp(`${START}${segments.join(SLASH)}(?![\\w-]|\\.\\w)`, "g"), standIn(path)] as const;
    });
  return (text) =>
    known
      .reduce((hidden, [pattern, instead]) => hidden.replace(pattern, () => instead), text)
      .replace(HOME, "/home/user");
}
