import { readdirSync, readFileSync } from "node:fs";
import type { Accent } from "../../../core/features/reference/accent";
import { referencePage } from "../../../core/features/reference/html/page";
import type { Published } from "./source";

/** This code's chunk is in dist/cli/. */
const DIST = "../";
const RECORDING = "recording.mcp.jsonl";

const inDist = (path: string) => new URL(DIST + path, import.meta.url);

/** Every file of the site, by its path. The embed comes along only if there is something to try. */
export function siteFiles({ reference, url, recording }: Published, accent: Accent | undefined): Map<string, string> {
  const source = url ? { url } : recording ? { trace: `./${RECORDING}` } : undefined;
  const chunks = readdirSync(inDist("embed")).map((name) => `embed/${name}`);
  const embed = ["embed.js", "app-sandbox.html", "oauth-callback.html", "oauth-callback.js", ...chunks.toSorted()];
  const assets = ["reference/site.css", "reference/site.js", ...(source ? embed : [])];
  const files = new Map([["index.html", referencePage(reference, { source, accent, assets: "loupe/reference/" })]]);
  if (recording && !url) files.set(RECORDING, recording);
  for (const path of assets) files.set(`loupe/${path}`, readFileSync(inDist(path), "utf8"));
  return files;
}
