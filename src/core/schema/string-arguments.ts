import { parseTemplate, type PrimitiveValue } from "url-template";
import { textOf } from "../json/print";
import { asArray, asObject, asString, at, isObject, type Json, type JsonObject } from "../json/value";

// Prompts and URI templates take strings. Described as schemas, they get the same form as tools.

export function promptSchema(prompt: JsonObject): JsonObject {
  const args = asArray(prompt.arguments).filter(isObject);
  const nameOf = (argument: JsonObject) => asString(argument.name) ?? "";
  const properties = args.map((argument): [string, JsonObject] => {
    const type = asString(argument.type);
    const hint = type && type !== "string" ? `(${type}, sent as a string)` : undefined;
    const description = [asString(argument.description), hint].filter(Boolean).join(" ") || undefined;
    return [nameOf(argument), { type: "string", title: argument.title, description }];
  });
  return {
    type: "object",
    properties: Object.fromEntries(properties),
    required: args.filter(({ required }) => required === true).map(nameOf),
  };
}

/** The variables of an RFC 6570 template. Those in a query or fragment can be left out. */
export function templateVariables(template: string) {
  return [...template.matchAll(/\{([+#./;?&]?)([^{}]+)\}/g)].flatMap(([, operator = "", list = ""]) =>
    list.split(",").map((spec) => ({
      name: spec.replace(/[:*].*/s, ""),
      isList: spec.endsWith("*"),
      optional: /[#;?&]/.test(operator),
    })),
  );
}

export function templateSchema(template: string): JsonObject {
  const variables = templateVariables(template);
  const text = { type: "string" };
  return {
    type: "object",
    properties: Object.fromEntries(
      variables.map(({ name, isList }) => [name, isList ? { type: "array", items: text } : text]),
    ),
    required: [...new Set(variables.filter(({ optional }) => !optional).map(({ name }) => name))],
  };
}

/** The library's encoder throws on half a surrogate pair. */
const encodable = (text: string) => text.replace(/\p{Surrogate}/gu, "\ufffd");

export function expandTemplate(template: string, values: Json): string {
  const toText = (value: Json | undefined) => (value === undefined || value === null ? null : encodable(textOf(value)));
  const context = templateVariables(template).map(
    ({ name }): [string, PrimitiveValue | PrimitiveValue[] | Record<string, PrimitiveValue>] => {
      const value = at(values, name);
      const map = asObject(value);
      if (map)
        return [
          encodable(name),
          Object.fromEntries(Object.entries(map).map(([key, member]) => [encodable(key), toText(member)])),
        ];
      return [encodable(name), Array.isArray(value) ? value.map(toText) : toText(value)];
    },
  );
  return parseTemplate(encodable(template)).expand(Object.fromEntries(context));
}
