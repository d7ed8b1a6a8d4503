import { createStore } from "zustand/vanilla";
import { sniffEncoding } from "../../core/decode";

// The light part of opening a trace, which the first screen needs.

export const tracesDialog = createStore(() => false);

export const looksLikeTrace = (head: string): boolean =>
  /"mcp-trace"|"jsonrpc\\?"|^\s*\{\s*"log"\s*:|Message from (client|server)/.test(head.slice(0, 65_536));

export async function isTraceFile(file: File): Promise<boolean> {
  if (/\.(jsonl|ndjson|har|log|gz)$/i.test(file.name)) return true;
  const head = new Uint8Array(await file.slice(0, 65_536).arrayBuffer());
  return looksLikeTrace(new TextDecoder(sniffEncoding(head).encoding.replace("32", "16")).decode(head));
}

export const openTraceFile = async (file: File): Promise<void> => (await import("./open")).openFile(file);
export const openTraceText = (text: string): Promise<void> => openTraceFile(new File([text], "Pasted trace"));
