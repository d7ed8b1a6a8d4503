import { clip } from "../../core/format";
import { isSame } from "../../core/json/equal";
import { entryText, readEntry, toEntry } from "../../core/schema/entry";
import { isNull } from "../../core/schema/form";
import { Input, Select, Textarea } from "../kit/inputs";
import type { ControlProps } from "./control";
import { defaultHint, placeholder } from "./hints";

export const linesOf = (text: string, least: number): number => Math.max(least, text.split("\n", 12).length);

/** A text box, because a number box rounds long numbers and hides what it cannot parse. */
export function NumberControl(props: ControlProps) {
  const { entry, aria, onChange } = props;
  return (
    <Input
      {...aria}
      value={entry?.kind === "number" ? entry.text : ""}
      placeholder={placeholder(props)}
      onChange={(event) => onChange({ kind: "number", text: event.target.value })}
      className="font-mono text-xs"
    />
  );
}

export function JsonControl(props: ControlProps) {
  const { entry, aria, shape, onChange } = props;
  const text = entryText(entry);
  return (
    <Textarea
      {...aria}
      rows={linesOf(text, 2)}
      value={text}
      placeholder={
        placeholder(props) ??
        (shape.type === "object" ? '{"key": "value"}' : 'JSON, such as "text", 1 or {"key": true}')
      }
      onChange={(event) => onChange({ kind: "json", text: event.target.value })}
      className="font-mono text-xs"
    />
  );
}

export function ChoiceControl({ field, shape, entry, aria, onChange }: ControlProps) {
  const offersNull = (field.nullable || isNull(entry)) && shape.type !== "null";
  const choices = offersNull ? [...shape.choices, { value: null, label: "null" }] : shape.choices;
  const { value } = readEntry(entry);
  const chosen = value === undefined ? -1 : choices.findIndex((choice) => isSame(choice.value, value));
  const preset = defaultHint(field, shape);
  // Options are told apart by position: 1 and "1" are different choices with the same text.
  return (
    <Select
      {...aria}
      value={chosen === -1 ? "" : `#${chosen}`}
      onChange={(event) => onChange(toEntry(choices[event.target.selectedIndex - 1]?.value))}
      className={chosen === -1 ? "text-muted" : undefined}
    >
      <option value="">{preset ? `Not set (${preset.replace("D", "d")})` : "Not set"}</option>
      {choices.map(({ label }, index) => (
        <option key={index} value={`#${index}`} className="text-ink">
          {clip(label, 120)}
        </option>
      ))}
    </Select>
  );
}
