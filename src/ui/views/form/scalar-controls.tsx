import { entryText } from "../../../core/schema/entry";
import { Input, Textarea } from "../../kit/inputs";
import type { ControlProps } from "./control";
import { placeholder } from "./hints";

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
      rows={Math.max(2, text.split("\n", 12).length)}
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
