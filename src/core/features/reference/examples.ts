import { clip, formatCount } from "../../base/format";
import { tryParseJson } from "../../json/parse";
import { printJson, textOf } from "../../json/print";
import { isSame } from "../../json/equal";
import { asArray, asObject, asString, at, isObject, type Json, type JsonObject } from "../../json/value";
import { fieldOf, isTag, propertiesOf } from "../../schema/field";
import { sampleValue } from "../../schema/sample";
import type { Endpoint } from "../../transport/network";
import type { CallToCopy } from "../snippets/call";
import { toCommand } from "../snippets/command";
import { toPython, toTypeScript } from "../snippets/sdk";
import type { Code, Example, ResultPart } from "./model";

const MAX_RESULT_LENGTH = 4000;
const MAX_IMAGE_LENGTH = 200_000;
const IMAGE = /^data:image\/(png|jpeg|gif|webp);base64,[\w+/=]+$/;

export type Reach = Pick<CallToCopy, "transport" | "revision"> & { endpoint?: Endpoint };

export function codeFor({ endpoint, ...server }: Reach, method: string, name: string, args?: JsonObject): Code[] {
  const params = method === "resources/read" ? { uri: name } : { name, arguments: args };
  const call = endpoint && { ...server, endpoint, method, name, args: params.arguments };
  const all: (Omit<Code, "text"> & { text?: string })[] = [
    { label: "JSON", language: "json", text: printJson({ method, params }, 2) },
    { label: "TypeScript", language: "ts", text: call && toTypeScript(call) },
    { label: "Python", language: "python", text: call && toPython(call) },
    { label: "Shell", language: "sh", text: call && toCommand(call) },
  ];
  return all.flatMap(({ text, ...code }) => (text ? [{ ...code, text }] : []));
}

/** The arguments that a call cannot do without. */
export function leastArguments(schema: Json): JsonObject {
  const field = fieldOf(schema);
  const sample = asObject(sampleValue(schema)) ?? {};
  const needed = propertiesOf(field.variants[0], field.root, sample).filter((one) => one.required || isTag(field, one));
  return Object.fromEntries(needed.map(({ key }) => [key, at(sample, key)]));
}

export function labelOf(args: JsonObject): string {
  const words = Object.entries(args).map(([key, value]) => `${key}: ${textOf(value)}`);
  return clip(words.join(", ").replace(/\s+/g, " "), 48) || "No arguments";
}

function shown(label: string, value: Json): Code {
  const parsed = typeof value === "string" && /^\s*[[{]/.test(value) ? (tryParseJson(value) ?? value) : value;
  const text = typeof parsed === "string" ? parsed : printJson(parsed, 2);
  const more = text.length - MAX_RESULT_LENGTH;
  return {
    label,
    language: typeof parsed === "string" ? "text" : "json",
    text: more > 0 ? `${clip(text, MAX_RESULT_LENGTH)}\n(${formatCount(more)} more characters)` : text,
  };
}

/** A small picture is shown. Other binary content is named, and the card shows it. */
function shownBlock(block: Json | undefined, label = ""): ResultPart {
  const inner = at(block, "resource") ?? block;
  const text = asString(at(inner, "text"));
  if (text !== undefined) return shown(label, text);
  const about = [at(block, "type") ?? "binary", at(inner, "mimeType"), at(inner, "uri")].filter(Boolean);
  const url = `data:${asString(at(inner, "mimeType"))};base64,${asString(at(inner, "data") ?? at(inner, "blob")) ?? ""}`;
  const image = url.length <= MAX_IMAGE_LENGTH && IMAGE.test(url) ? url : undefined;
  return { ...shown(label, `(${about.map(textOf).join(", ")})`), image };
}

export function resultOf({ content, contents, messages, structuredContent, isError }: JsonObject): Example["result"] {
  const repeats = (block: Json) => isSame(tryParseJson(asString(at(block, "text")) ?? ""), structuredContent);
  const blocks = asArray(content ?? contents).filter((block) => structuredContent === undefined || !repeats(block));
  const parts = [
    ...blocks.map((block) => shownBlock(block)),
    ...asArray(messages)
      .filter(isObject)
      .map((message) => shownBlock(message.content, asString(message.role))),
    ...(structuredContent === undefined ? [] : [shown(blocks.length > 0 ? "structured" : "", structuredContent)]),
  ];
  return { isError: isError === true, parts: parts.length > 0 ? parts : [shown("", "(no content)")] };
}
