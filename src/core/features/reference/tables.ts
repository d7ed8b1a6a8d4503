import { printJson } from "../../json/print";
import { asString, isNumber, isObject, type Json } from "../../json/value";
import { extraSchema, fieldOf, itemField, propertiesOf, type Field, type Shape } from "../../schema/field";
import { itemsOf } from "../../schema/flatten";
import { constraintsOf, fact, suggestionsOf } from "./constraints";
import type { Row, Table } from "./model";

const MAX_DEPTH = 12;
const MAX_NESTED_ROWS = 1000;

type Content = Pick<Row, "type" | "facts" | "children" | "description">;

/** A schema as rows, with references followed. What repeats or recurs is spelt out once, and named after that. */
export function tableOf(heading: string, schema: Json, empty: string): Table {
  const reader = new RowReader();
  const { type, facts, children } = reader.content(fieldOf(schema), "", 0);
  const isObjectLike = children.length > 0 || type === "object" || type === "any";
  const whole: Row = { name: "The value", isPart: true, path: "", type, facts, children };
  const rows = isObjectLike && !type.startsWith("array") ? children : [whole];
  return { heading, rows, empty, schema: reader.isPartial ? printJson(schema, 2) : undefined };
}

const typeOfValue = (value: Json) =>
  value === null ? "null" : isNumber(value) ? "number" : Array.isArray(value) ? "array" : typeof value;

const either = (types: string[]) => [...new Set(types)].join(" or ") || "never";

class RowReader {
  /** Whether the schema has rules that no row shows. */
  isPartial = false;
  private rowsLeft = MAX_NESTED_ROWS;
  private readonly seen = new Map<Json, { path: string; required: string }[]>();

  content(field: Field, path: string, depth: number): Content {
    const { variants, root, nullable, keywords } = field;
    const content =
      variants.length === 1 ? this.ofShape(variants[0], root, path, depth) : this.ofUnion(field, path, depth);
    return {
      ...content,
      type: nullable && content.type !== "null" ? `${content.type} or null` : content.type,
      description: asString(keywords.description) ?? content.description,
      facts: [...content.facts, ...suggestionsOf(keywords)],
    };
  }

  private row(name: string, field: Field, path: string, depth: number): Row {
    this.rowsLeft--;
    const content = this.content(field, path, depth + 1);
    // pydantic's titles only repeat the name.
    const letters = (text: string) => text.toLowerCase().replace(/[\s_-]/g, "");
    const title = asString(field.keywords.title);
    const description = content.description ?? (title && letters(title) !== letters(name) ? title : undefined);
    return { ...content, name, path, description, deprecated: field.keywords.deprecated === true };
  }

  private ofUnion({ variants, root }: Field, path: string, depth: number): Content {
    const options = variants.map((shape, index): Row => {
      this.rowsLeft--;
      const isNamed = shape.control === "object" && !shape.label.startsWith(shape.type);
      const content = this.ofShape(shape, root, path, depth + 1);
      const option = isNamed ? shape.label : "";
      const description = asString(shape.keywords.description) ?? content.description;
      return { ...content, name: `Option ${index + 1}`, isPart: true, option, path, description };
    });
    const isPlain = options.every((one) => !one.description && one.facts.length + one.children.length === 0);
    return { type: either(options.map(({ type }) => type)), facts: [], children: isPlain ? [] : options };
  }

  private ofShape(shape: Shape, root: Json, path: string, depth: number): Content {
    const { keywords, control, choices } = shape;
    if (shape.opaque || shape.conditions.length > 0 || keywords.not || keywords.contains) this.isPartial = true;
    const type = shape.type === "enum" ? either(choices.map(({ value }) => typeOfValue(value))) : shape.type;
    const plain = { type, facts: constraintsOf(shape), children: [] };
    if (control !== "list" && control !== "object") return plain;
    if (depth > MAX_DEPTH || this.rowsLeft < 0) {
      this.isPartial = true;
      return plain;
    }

    const key = keywords.properties ?? keywords.items ?? keywords.additionalProperties ?? keywords;
    const required = printJson(keywords.required ?? []);
    const places = (isObject(key) && this.seen.get(key)) || [];
    const earlier = places.find((place) => place.required === required);
    if (earlier) {
      const same = earlier.path ? fact("Same as", earlier.path) : [{ label: "Same as the top level", values: [] }];
      return { ...plain, facts: [...plain.facts, ...same] };
    }
    this.seen.set(key, [...places, { path, required }]);
    const inner = control === "list" ? this.ofList(shape, root, path, depth) : this.ofObject(shape, root, path, depth);
    // A few plain rows read better again than a pointer to them.
    if (inner.children.length <= 3 && inner.children.every(({ children }) => children.length === 0))
      this.seen.set(key, places);
    return { ...inner, facts: [...plain.facts, ...inner.facts] };
  }

  private ofList(shape: Shape, root: Json, path: string, depth: number): Content {
    const { prefix, rest } = itemsOf(shape.keywords);
    const item = (name: string, index: number, place: string) => ({
      ...this.row(name, itemField(shape, root, index), `${path}[${place}]`, depth),
      isPart: true,
    });
    if (prefix.length > 0) {
      const first = prefix.map((_, index) => item(`Item ${index + 1}`, index, String(index)));
      const others = isObject(rest) ? [item("Further items", prefix.length, "")] : [];
      return { type: "array", facts: [], children: [...first, ...others] };
    }
    const each = item("Each item", 0, "");
    const type =
      each.type === "any" ? "array" : `array of ${each.type.includes(" or ") ? `(${each.type})` : each.type}`;
    if (each.description && shape.keywords.description !== undefined) return { type, facts: [], children: [each] };
    const facts = each.facts.map((one) => ({ ...one, label: `Each: ${one.label.toLowerCase()}` }));
    return { type, facts, children: each.children, description: each.description };
  }

  private ofObject(shape: Shape, root: Json, path: string, depth: number): Content {
    const inside = (key: string) => (path ? `${path}.${key}` : key);
    const children: Row[] = propertiesOf(shape, root).map(({ key, field, required }) => ({
      ...this.row(key, field, inside(key), depth),
      required,
    }));
    const extra = extraSchema(shape.keywords);
    if (shape.keywords.patternProperties) this.isPartial = true;
    if (isObject(extra) && Object.keys(extra).length > 0) {
      const name = children.length > 0 ? "Any other key" : "Any key";
      children.push({ ...this.row(name, fieldOf(extra, root), inside("*"), depth), isPart: true });
    }
    return { type: "object", facts: [], children };
  }
}
