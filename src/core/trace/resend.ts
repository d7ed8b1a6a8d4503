import { findNodeAtLocation, parseTree } from "jsonc-parser";
import { parseFrame } from "./messages";

/** A request's text with a new id, since no id may be used twice. Every other byte stays. */
export function withId(text: string, id: number): string {
  if (parseFrame(text).messages[0]?.kind !== "request") return text;
  const root = parseTree(text);
  const node = root && findNodeAtLocation(root, ["id"]);
  return node ? text.slice(0, node.offset) + id + text.slice(node.offset + node.length) : text;
}
