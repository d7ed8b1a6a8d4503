import type { Json } from "../../core/json/value";

/** What a form holds. It is not `ok` only if it cannot be written as JSON; a value that breaks the schema is. */
export type Draft = { ok: true; value: Json } | { ok: false; problem: string };
