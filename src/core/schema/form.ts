import { isSame } from "../json/equal";
import { asObject, at, type Json } from "../json/value";
import { newRow, readEntry, rowsOf, toEntry, type Entry } from "./entry";
import { isTag, propertiesOf, type Field, type Shape } from "./field";
import { distance } from "./fit";
import { itemsOf } from "./flatten";

/** How many fields get a starting value. Required objects inside required objects can multiply without limit. */
const MAX_STARTED = 300;

/** No value yet, but the variant that was chosen is kept. */
export const unsetIn = (variant: number): Entry => ({ kind: "number", text: "", variant });

export const isNull = (entry: Entry | undefined): boolean => entry?.kind === "literal" && entry.value === null;

/** Whether a shape's control can show an entry without changing it. If not, the field is edited as JSON. */
export function canShow(shape: Shape, entry: Entry | undefined): boolean {
  if (!entry || isNull(entry) || (entry.kind === "number" && !entry.text)) return true;
  if (entry.kind === "json") return shape.control === "json";
  if (shape.control === "choice") {
    const { value } = readEntry(entry);
    return shape.choices.some((choice) => isSame(choice.value, value));
  }
  // A text box turns a carriage return into a line feed.
  if (shape.control === "string")
    return entry.kind === "literal" && typeof entry.value === "string" && !entry.value.includes("\r");
  return shape.control === entry.kind || shape.control === "json";
}

/** The variant to draw: the one chosen, or else the nearest to the value. */
export function variantOf({ variants, root }: Field, entry: Entry | undefined): number {
  if (entry?.variant !== undefined && entry.variant < variants.length) return entry.variant;
  const value = variants.length > 1 ? readEntry(entry).value : undefined;
  if (value === undefined || value === null) return 0;
  const unnamed = (shape: Shape) =>
    Object.keys(asObject(value) ?? {}).filter((key) => at(shape.keywords, "properties", key) === undefined).length;
  const distances = variants.map((shape) => {
    if (!canShow(shape, toEntry(value))) return Infinity;
    return shape.control === "choice" ? 0 : distance(shape, value, { root, steps: 300 }) + unnamed(shape) / 1000;
  });
  return distances.indexOf(Math.min(...distances));
}

/** With `defaults`, optional properties start at their default too, as elicitation asks. */
type Start = { defaults?: boolean; steps?: number; above?: Field[] };

/** What a field that must be there starts as: its default, or else the least that it can be. */
export function startEntry(field: Field, start: Start = {}): Entry | undefined {
  const preset = field.keywords.default;
  return preset === undefined ? blankEntry(field, 0, start) : toEntry(preset);
}

/** The least that a variant can be. Numbers and choices have no such value, so they wait for the user. */
export function blankEntry(field: Field, variant: number, start: Start = {}): Entry | undefined {
  const shape = field.variants[variant] ?? field.variants[0];
  const above = start.above ?? [];
  start.steps = (start.steps ?? 0) + 1;
  const recurs = above.some(
    (outer) => outer.variants[0].keywords.properties === shape.keywords.properties && shape.control === "object",
  );
  if (recurs || start.steps > MAX_STARTED || above.length > 8) return undefined;
  function inside(child: Field) {
    start.above = [...above, field];
    return startEntry(child, start);
  }

  switch (shape.control) {
    case "string":
      return toEntry("");
    case "number":
      return { kind: "number", text: "" };
    case "choice":
      if (shape.choices.length === 1) return toEntry(shape.choices[0]?.value);
      return shape.type === "boolean" ? toEntry(false) : undefined;
    case "json":
      return { kind: "json", text: shape.type === "object" ? "{}" : "" };
    case "list":
      return {
        kind: "list",
        rows: itemsOf(shape.keywords).prefix.map(() => newRow("", undefined)),
      };
    case "object": {
      const rows = propertiesOf(shape, field.root)
        .slice(0, MAX_STARTED)
        .filter(
          (property) =>
            property.required ||
            (start.defaults && property.field.keywords.default !== undefined) ||
            isTag(field, property),
        )
        .map((property) => newRow(property.key, inside(property.field)));
      return { kind: "object", rows: rows.filter((row) => row.entry) };
    }
  }
}

/** Another variant, keeping what was entered for the properties that both have. */
export function switchVariant(field: Field, entry: Entry | undefined, variant: number): Entry {
  const shape = field.variants[variant] ?? field.variants[0];
  const blank = blankEntry(field, variant) ?? unsetIn(variant);
  if (blank.kind !== "object") return { ...blank, variant };
  const rows = propertiesOf(shape, field.root).flatMap((property) => {
    const [kept, fresh] = [entry, blank].map((from) => rowsOf(from).find((row) => row.key === property.key));
    return (kept && property.field.variants.some((inner) => canShow(inner, kept.entry)) ? kept : fresh) ?? [];
  });
  return { kind: "object", rows, variant };
}

/** The empty value of a shape, if it has one. */
export const emptyOf = ({ type }: Shape): Json | undefined => at({ string: "", array: [], object: {} }, type);
