import { clip } from "../../base/format";
import { markupLine } from "../../base/text";
import type { TraceEvent } from "../events";
import type { TraceInfo } from "./format";
import { escapeJson, HTML_MARK, TRACE_TYPE, type Remarks, type Viewer } from "./html";
import { traceFileText } from "./write";

/** A browser holds each element's text as one string. */
const BLOCK_LENGTH = 4_000_000;
const OPEN_BLOCK = `<script type="${TRACE_TYPE}">\n`;

const policyFor = ({ hashes }: Viewer) =>
  [
    "default-src 'none'",
    `script-src ${hashes.map((hash) => `'${hash}'`).join(" ")}`,
    "style-src 'unsafe-inline'",
    "img-src data: blob:",
    "media-src data:",
    "font-src data:",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");

/** All that shows where scripts do not run, as in the preview of a mail. */
function opening({ name, redacted }: TraceInfo, viewer: Viewer, { verdicts }: Remarks): string {
  const title = markupLine(clip(name || "MCP trace", 200));
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
${HTML_MARK}
<meta http-equiv="Content-Security-Policy" content="${policyFor(viewer)}">
<meta http-equiv="x-dns-prefetch-control" content="off">
<meta name="referrer" content="no-referrer">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${title}</title>
<link rel="icon" href="data:,">
<style>#about{max-width:600px;margin:0 auto;padding:12vh 16px;font:15px/1.5 system-ui,sans-serif;overflow-wrap:anywhere}#about h1{font-size:20px}</style>
</head>
<body>
<main id="about">
<h1>${title}</h1>${verdicts ? `\n<p><strong>${verdicts.of}: ${markupLine(verdicts.summary)}</strong></p>` : ""}
<p>This file is a recording of the messages between a Model Context Protocol (MCP) client and server, made with Loupe. ${redacted ? "The secrets that Loupe found are masked." : "Its secrets are not masked."}</p>
<p>Its viewer is inside it, and makes no request. If this text stays, scripts are off here or the file is cut short: save the whole file, and open it in a browser.</p>
<p>Where Loupe is installed, <code>mcp-loupe export FILE.html --out trace.mcp.jsonl</code> takes the trace out.</p>
</main>
`;
}

/** One page that holds the lines of the trace format, and the viewer for them. */
export async function* htmlFileText(
  info: TraceInfo,
  events: AsyncIterable<TraceEvent>,
  viewer: Viewer,
  remarks: Remarks = {},
): AsyncGenerator<string> {
  yield opening(info, viewer, remarks) + OPEN_BLOCK;
  let length = 0;
  for await (const line of traceFileText(info, events)) {
    if (length > BLOCK_LENGTH) {
      yield `</script>\n${OPEN_BLOCK}`;
      length = 0;
    }
    length += line.length;
    yield escapeJson(line);
  }
  yield `</script>
<script type="application/json" id="remarks">${escapeJson(JSON.stringify(remarks))}</script>
<script type="application/gzip" id="viewer">${viewer.code}</script>
<script>${viewer.loader}</script>
</body>
</html>
`;
}
