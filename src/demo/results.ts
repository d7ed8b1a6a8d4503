import type { CallToolResult } from "@modelcontextprotocol/server";

export function textResult(text: string): CallToolResult {
  return { content: [{ type: "text", text }] };
}

export function toolError(text: string): CallToolResult {
  return { ...textResult(text), isError: true };
}

/** The text block repeats the data for clients that do not read structured content. */
export function structuredResult(data: Record<string, unknown>): CallToolResult {
  return { ...textResult(JSON.stringify(data)), structuredContent: data };
}

/** How long a client may keep what never changes here. */
export const AN_HOUR = { ttlMs: 3_600_000, cacheScope: "public" } as const;
