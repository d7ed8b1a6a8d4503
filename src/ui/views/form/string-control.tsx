import { Clock } from "lucide-react";
import { plural } from "../../../core/base/format";
import { asString } from "../../../core/json/value";
import { toEntry } from "../../../core/schema/entry";
import { Button } from "../../kit/button";
import { Input, GrowingTextarea } from "../../kit/inputs";
import { CompletingInput } from "./completing-input";
import type { ControlProps } from "./control";
import { encodingOf, FileEncoder } from "./file-encoder";
import { placeholder } from "./hints";

/** Laying out more than this in a text box stalls the page. */
const MAX_SHOWN = 100_000;
/** The part of an ISO timestamp that each format takes. */
const NOW = new Map([
  ["date-time", [0]],
  ["date", [0, 10]],
  ["time", [11]],
]);

const timestamp = () => new Date().toISOString().replace(/\.\d+/, "");

export function StringControl(props: ControlProps) {
  const { name, field, shape, entry, need, aria, onChange, complete } = props;
  const text = (entry?.kind === "literal" && asString(entry.value)) || "";
  const format = asString(shape.keywords.format) ?? "";
  const encoding = encodingOf({ ...field.keywords, ...shape.keywords, description: field.keywords.description });
  // Clearing an optional field takes it out again; "Send as" makes it empty on purpose.
  const setText = (next: string) => onChange(next === "" && need === "optional" ? undefined : toEntry(next));
  const box = { ...aria, value: text, placeholder: placeholder(props), className: "w-full flex-1" };
  const now = NOW.get(format);

  function input() {
    if (text.length > MAX_SHOWN)
      return <Input {...box} readOnly value={`${plural(text.length, "character")}: ${text.slice(0, 200)}…`} />;
    const oneLine = !text.includes("\n");
    if (complete && oneLine)
      return <CompletingInput {...box} onText={setText} suggest={(typed) => complete(name, typed)} />;
    if (format === "password" && oneLine)
      return <Input {...box} type="password" onChange={(event) => setText(event.target.value)} />;
    return (
      <GrowingTextarea
        {...box}
        rows={1}
        onChange={(event) => setText(event.target.value)}
        className="max-h-64 min-h-7 flex-1 resize-none py-[3px]!"
      />
    );
  }

  return (
    <div className="flex flex-wrap items-start gap-1">
      {input()}
      {now && (
        <Button icon={Clock} onClick={() => setText(timestamp().slice(...now))}>
          Now
        </Button>
      )}
      {encoding && <FileEncoder encoding={encoding} onText={(next) => onChange(toEntry(next))} />}
    </div>
  );
}
