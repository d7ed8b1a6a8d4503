import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonText } from "../../../../e2e/support/arbitrary";
import { Trace } from "../trace";
import { readTrace } from "./read";
import { eventsToExport, traceFileText } from "./write";

const SAMPLE = readFileSync("e2e/samples/trace-v1.mcp.jsonl", "utf8");

function read(content, pieceSize = Infinity) {
  const bytes = Buffer.from(content);
  const pieces = [];
  for (let start = 0; start < bytes.length; start += pieceSize) pieces.push(bytes.subarray(start, start + pieceSize));
  return readTrace(ReadableStream.from(pieces));
}

async function exported({ trace, name }, rows) {
  let text = "";
  for await (const piece of traceFileText({ startedAt: trace.startedAt, name }, eventsToExport(trace, rows)))
    text += piece;
  return text;
}

test("export then import is byte-exact, whatever the frames hold and however the file is cut", async () => {
  const anyText = fc.oneof(
    jsonText,
    fc.string({ unit: "binary" }),
    fc.constantFrom("\ud800", "\r\n\u2028", "\ufeff{}", ""),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.constantFrom("in", "out"), anyText)),
      fc.integer({ min: 1, max: 400 }),
      async (frames, size) => {
        const trace = new Trace();
        for (const [dir, text] of frames) trace.append({ type: "frame", dir, text });
        const file = await exported({ trace });
        const opened = await read(file, size);
        expect(opened.trace.events).toEqual(trace.events);
        expect(await exported(opened)).toBe(file);
      },
    ),
    { numRuns: 60 },
  );
});

test("version 1 opens whole, also zipped, in UTF-16, or with a mark and CRLF", async () => {
  for (const content of [
    SAMPLE,
    gzipSync(SAMPLE),
    Buffer.from(`\ufeff${SAMPLE}`, "utf16le"),
    `\ufeff${SAMPLE.replaceAll("\n", "\r\n")}\r\n`,
  ]) {
    const opened = await read(content, 101);
    expect(opened.findings).toEqual([]);
    expect(await exported(opened)).toBe(SAMPLE);
  }
  const { trace } = await read(SAMPLE);
  expect(trace.log.exchanges.map(({ method, status }) => `${method} ${status}`.trim())).toEqual([
    "connecting",
    "initialize ok",
    "connected",
    "tools/list ok",
    "tools/call ok",
    "notifications/progress",
    "event: ping",
    "stderr",
    "GET 405",
    "tools/call timeout",
  ]);
});

const RECORDS = SAMPLE.trimEnd().split("\n");
const INDENTED = RECORDS.map((line) => JSON.stringify(JSON.parse(line), null, 2));
test.each([
  ["one array", `[${RECORDS.join(",")}]`],
  ["an indented array", `[\n${INDENTED.join(",\n")}\n]\n`],
  ["indented records", INDENTED.join("\n")],
  ["a Markdown block", `\`\`\`jsonl\n${SAMPLE}\`\`\`\n`],
])("a trace rewritten as %s opens whole", async (_, content) => {
  const opened = await read(content, 7);
  expect(opened.findings).toEqual([]);
  expect(await exported(opened)).toBe(SAMPLE);
});

test("a filtered export has its rows whole, and no others", async () => {
  const opened = await read(SAMPLE);
  const rows = opened.trace.log.exchanges.filter(({ method }) => method === "tools/call");
  const { trace } = await read(await exported(opened, rows));
  expect(trace.log.exchanges.map(({ status, http }) => [status, http.length])).toEqual([
    ["ok", 1],
    ["timeout", 0],
  ]);
});

test("a damaged or cut-off line is reported by number, and the rest opens", async () => {
  const lines = SAMPLE.trimEnd().split("\n");
  const { trace, findings } = await read(lines.with(1, '{"seq":0,"t":0,"type":"frame"}').join("\n").slice(0, -9));
  expect(findings.map(({ message }) => message)).toEqual([
    'Line 2 was skipped: its "dir" is missing or not valid.',
    `Line ${lines.length} was skipped: it is not complete JSON.`,
  ]);
  expect(trace.events).toHaveLength(lines.length - 3);
});

test("what cannot be opened says why", async () => {
  await expect(read(SAMPLE.replace('"version":1', '"version":2'))).rejects.toMatchObject({
    finding: { id: "trace/newer-version" },
  });
  await expect(read("")).rejects.toThrow("empty");
  await expect(read("<html>")).rejects.toThrow("no format");
});

test("no change to a member of an event breaks the reader", async () => {
  const lines = SAMPLE.trimEnd().split("\n");
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: lines.length - 1 }),
      fc.nat(),
      fc.jsonValue(),
      async (index, member, value) => {
        const event = JSON.parse(lines[index]);
        const key = Object.keys(event)[member % Object.keys(event).length];
        const { trace, findings } = await read(
          lines.with(index, JSON.stringify({ ...event, [key]: value })).join("\n"),
        );
        expect(trace.events.length + findings.length).toBe(lines.length - 1);
      },
    ),
  );
});
