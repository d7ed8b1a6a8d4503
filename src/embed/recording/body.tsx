import { useMemo, useState } from "react";
import { formatCount } from "../../core/base/format";
import { tryParseJson } from "../../core/json/parse";
import { printJson } from "../../core/json/print";
import { Button } from "../../ui/kit/button";
import { isLongText, TextView } from "../../ui/views/viewer/text-view";

const FIRST_LINES = 24;
const FIRST_CHARACTERS = 2000;
/** A key, a string, or any other scalar. A string may have been cut off. */
const TOKEN = /("(?:[^"\\]|\\.)*(?:":?|\\?$)|[\w.+-]+)/;

const colourOf = (token: string) =>
  !token.startsWith('"') ? "text-literal" : /^".*":$/s.test(token) ? undefined : "text-string";

/** A message as JSON that could be typed, rather than as a tree. A long one starts cut short. */
export function Body({ text }: { text: string }) {
  const [isWhole, setWhole] = useState(false);
  const { isJson, whole, start, lines } = useMemo(() => {
    const value = tryParseJson(text);
    const printed = value === undefined ? text : printJson(value, 2);
    const all = printed.split("\n");
    // A button in place of a few lines would save nothing.
    const first = all.length > FIRST_LINES + 6 ? all.slice(0, FIRST_LINES).join("\n") : printed;
    return { isJson: value !== undefined, whole: printed, start: first.slice(0, FIRST_CHARACTERS), lines: all.length };
  }, [text]);
  const shown = isWhole ? whole : start;
  return (
    <>
      {isJson && !isLongText(shown) ? (
        <pre className="font-mono text-xs whitespace-pre-wrap wrap-anywhere">
          {shown.split(TOKEN).map((part, index) => (
            <span key={index} className={index % 2 ? colourOf(part) : undefined}>
              {part}
            </span>
          ))}
        </pre>
      ) : (
        <TextView text={shown} label="Message" />
      )}
      {start !== whole && (
        <Button small className="self-start" onClick={() => setWhole(!isWhole)}>
          {isWhole ? "Show less" : lines > FIRST_LINES ? `Show all ${formatCount(lines)} lines` : "Show all"}
        </Button>
      )}
    </>
  );
}
