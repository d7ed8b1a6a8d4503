import { Plus, Trash2 } from "lucide-react";
import { useState } from "react";
import { clip } from "../../../core/base/format";
import { tryParseJson } from "../../../core/json/parse";
import { printJson, textOf } from "../../../core/json/print";
import { asString, isNumberText, isObject, numberFromText } from "../../../core/json/value";
import type { Json, JsonObject } from "../../../core/json/value";
import { Button, IconButton } from "../../kit/button";
import { Input, Labelled, Select, GrowingTextarea } from "../../kit/inputs";

const MAX_OPTIONS = 2000;

/** How a field's text stands for a value. Text that stands for none goes into the file as it is, and is refused there. */
const KINDS = {
  text: { print: textOf, read: (text: string) => text },
  number: {
    print: textOf,
    read: (text: string) => (isNumberText(text.trim()) ? numberFromText(text.trim()) : text),
  },
  names: {
    print: (value: Json) => [value].flat().map(textOf).join(", "),
    read: (text: string) => text.split(",").flatMap((name) => name.trim() || []),
  },
  json: {
    print: (value: Json) => asString(value) ?? printJson(value, printJson(value).length > 40 ? 2 : 0),
    read: (text: string) => tryParseJson(text) ?? text,
  },
};

type FieldProps = {
  label: string;
  value: Json | undefined;
  /** Told `undefined` for an empty field. Without it, the field can only be read. */
  onChange?: (value: Json | undefined) => void;
  kind?: keyof typeof KINDS;
  isLong?: boolean;
  placeholder?: string;
  autoFocus?: boolean;
};

export function Field({ label, value, onChange, kind = "text", isLong = kind === "json", ...rest }: FieldProps) {
  // What is typed stays as typed until the field is left.
  const [typed, setTyped] = useState<string>();
  const { print, read } = KINDS[kind];
  const props = {
    "aria-label": label,
    "aria-invalid": kind === "json" && value !== undefined && !isObject(value),
    value: typed ?? (value === undefined || value === null ? "" : print(value)),
    ...rest,
    readOnly: !onChange,
    onBlur: () => setTyped(undefined),
    onChange({ target }: { target: { value: string } }) {
      setTyped(target.value);
      onChange?.(target.value.trim() ? read(target.value) : undefined);
    },
  };
  const look = `w-full read-only:border-line read-only:bg-panel ${kind === "json" ? "font-mono text-xs" : ""}`;
  return (
    <Labelled label={label}>
      {isLong ? (
        <GrowingTextarea {...props} className={`max-h-56 min-h-7 grow ${look}`} />
      ) : (
        <Input {...props} className={look} />
      )}
    </Labelled>
  );
}

export const toolNames = (tools: JsonObject[]): string[] => tools.flatMap(({ name }) => asString(name) ?? []);

/** The options of a list of tools, among which `chosen` always is. */
export function ToolOptions({ tools, chosen }: { tools: JsonObject[]; chosen?: string }) {
  const names = new Set([...toolNames(tools.slice(0, MAX_OPTIONS)), ...(chosen ? [chosen] : [])]);
  return [...names].map((name) => (
    <option key={name} value={name}>
      {clip(name, 80)}
    </option>
  ));
}

type PickerProps = {
  noun: "case" | "variant";
  names: string[];
  index: number;
  onPick: (index: number) => void;
  onAdd: () => void;
  onRemove: () => void;
};

/** Chooses the case or the variant to edit. */
export function Picker({ noun, names, index, onPick, onAdd, onRemove }: PickerProps) {
  return (
    <div className="flex items-center gap-2">
      <Select
        aria-label={`Which ${noun}`}
        className="w-0 flex-1 font-medium"
        value={index}
        onChange={({ target }) => onPick(Number(target.value))}
      >
        {names.map((name, place) => (
          <option key={place} value={place}>
            {place + 1}. {clip(name, 80)}
          </option>
        ))}
      </Select>
      <Button icon={Plus} onClick={onAdd}>
        Add a {noun}
      </Button>
      <IconButton icon={Trash2} label={`Remove this ${noun}`} onClick={onRemove} />
    </div>
  );
}
