import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Redactor } from "../redact/redactor";
import { exportText } from "./export";
import { unescapeJson } from "./html";
import { emptyTrace, readTrace } from "./read";

const loadViewer = async () => ({ loader: "start()", code: "AAAA", hashes: ["sha256-AAAA"] });
const read = (text) => readTrace(new Blob([text]).stream());

async function exported(trace, options) {
  let file = "";
  for await (const piece of exportText(trace, { loadViewer, ...options })) file += piece;
  return file;
}

function traceOf(...texts) {
  const trace = emptyTrace();
  texts.forEach((text, seq) => trace.add({ seq, t: seq, type: "frame", dir: "in", text }));
  return trace;
}

const savedFrom = (html) =>
  Array.from(html.matchAll(/x-ndjson">\n([^<]*)<\/script>/g), ([, block]) => unescapeJson(block)).join("");

const MARKUP = ["</script>", "</ScRiPt ", "<script>", "<!--", "-->", "</title>", "</h1>", "&lt;", '"', "$&", "```"];
const CHARACTERS = [
  "\u2028",
  "\u2029",
  "\0",
  "\r",
  "\n",
  "\ud800",
  "\udc00",
  "\ufeff",
  "\x1b[0m",
  "\\",
  "\\u003c",
  "😀",
];
const hostile = fc.string({ unit: fc.oneof(fc.constantFrom(...MARKUP, ...CHARACTERS), fc.string({ unit: "binary" })) });

function fileWith(name, texts, note, format = "HTML") {
  const item = { name: note, status: "failed", facts: note, notes: [note], links: [] };
  const verdicts = { of: "Steps", passed: false, summary: note, items: [item] };
  return exported(traceOf(...texts), { format, name, remarks: { verdicts } });
}

test("no text of a trace, its name or its verdicts adds markup to the page, and all of the trace comes back", async () => {
  const tagsOf = (html) => html.match(/<[^>]*>?/g);
  const plain = tagsOf(await fileWith("name", ["text"], "note"));
  await fc.assert(
    fc.asyncProperty(hostile, fc.array(hostile), hostile, async (name, texts, note) => {
      const html = await fileWith(name, texts, note);
      expect(tagsOf(html)).toEqual(plain);
      // A browser would change these as it parses.
      expect(html).not.toMatch(/[\0\r\p{Cs}]/u);
      expect(savedFrom(html)).toBe(await fileWith(name, texts, note, "Loupe trace"));
      const opened = await read(html);
      expect(opened).toMatchObject({ format: "Loupe HTML export", name: name || undefined, findings: [] });
      expect(opened.trace.events.map(({ text }) => text)).toEqual(texts);
    }),
  );
});

test("a long trace is cut into blocks between its lines", async () => {
  const trace = traceOf("<".repeat(10), "a".repeat(4_100_000), "b");
  const html = await exported(trace, { format: "HTML" });
  expect(html.match(/x-ndjson/g)).toHaveLength(2);
  expect(savedFrom(html) === (await exported(trace, { format: "Loupe trace" }))).toBe(true);
  expect((await read(html)).trace.events).toHaveLength(3);
});

test("a secret that the trace gives away is masked in the title, the verdicts and the findings too", async () => {
  const secret = "opaque-7f3a9c41";
  const items = [{ name: secret, status: "failed", facts: secret, notes: [`found ${secret}`], links: [] }];
  const findings = [{ id: "stdio/exit", message: secret, fix: secret }];
  const remarks = { verdicts: { of: "Steps", passed: false, summary: "1 failed", items }, findings };
  const trace = traceOf(`{"password":"${secret}"}`);
  const html = await exported(trace, { format: "HTML", name: `Run ${secret}`, remarks, redactor: new Redactor() });
  expect(html).toContain("<title>Run REDACTED</title>");
  expect(html).not.toContain(secret);
});

test("the stored sample opens, and says so when it is cut short", async () => {
  const sample = readFileSync("e2e/samples/trace-v1.html", "utf8");
  const original = await read(readFileSync("e2e/samples/trace-v1.mcp.jsonl"));
  expect((await read(sample.replaceAll("\n", "\r\n"))).trace.events).toEqual(original.trace.events);
  const cut = await read(sample.slice(0, sample.indexOf('{"seq":3,')));
  expect(cut.trace.events).toHaveLength(3);
  expect(cut.findings.map(({ id }) => id)).toEqual(["trace/cut-off"]);
});
