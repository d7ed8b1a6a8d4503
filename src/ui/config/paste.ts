import type { ClipboardEvent } from "react";
import { offerText } from "./offer";

// JSON, a comment, a fence, a fragment or Claude Code's command. "[::1]:3000" is an address.
const CONFIG = /^\s*(\{|\[\s*\{|\/\/\s|\/\*|```|["“][^"”\n]*["”]\s*:|(\$ )?claude\s+mcp\s+add)/;

/** Sends a config that is pasted where an address belongs to the import dialog. */
export function offerPastedConfig(event: ClipboardEvent): void {
  const text = event.clipboardData.getData("text");
  if ((event.target as Element).ariaLabel !== "Server URL" || !CONFIG.test(text)) return;
  event.preventDefault();
  offerText(text);
}
