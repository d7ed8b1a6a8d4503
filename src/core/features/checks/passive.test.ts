import { expect, test } from "vitest";
import { CASES, progress } from "../../../../e2e/support/rule-cases";
import { V2025_03_26, V2025_06_18, V2025_11_25, V2026_07_28, Talk } from "../../../../e2e/support/talk";
import { REQUIREMENTS } from "../../base/catalogue/requirements";
import { readStoredEvent } from "../../trace/file/format";
import { Trace } from "../../trace/trace";
import { rowFindings } from "./passive";
import { PROBES } from "./probes/run";
import { checkTrace, checkReport } from "./report";

/** A conversation that takes no value of its own varies the handshake with it. */
function play(id, value, revision = CASES[id][0]) {
  const act = CASES[id][1];
  const talk = new Talk(revision, act.length === 1 ? value : undefined);
  act(talk, value);
  return checkTrace(talk.trace);
}

test("every rule has a case", () => {
  const passive = Object.keys(REQUIREMENTS).filter((id) => !PROBES.some((probe) => probe.id === id));
  expect(Object.keys(CASES).toSorted()).toEqual(passive.toSorted());
});

test.each(Object.entries(CASES))("%s trips, and passes", async (id, [, , bad, good]) => {
  const tripped = await play(id, bad);
  const page = REQUIREMENTS[id].page.startsWith("ext-") ? "modelcontextprotocol" : `/specification/${CASES[id][0]}/`;
  expect(tripped.findings.find((finding) => finding.id === id)?.link).toContain(page);
  const passed = await play(id, good);
  expect(passed.findings.map((finding) => finding.id)).not.toContain(id);
  // A resumed stream is outside that rule altogether.
  expect(passed.outcomes.find((outcome) => outcome.id === id)?.status).toBe(
    id === "http/response-on-get" ? undefined : "passed",
  );
});

test.each([
  ["lifecycle/not-negotiated", V2025_03_26, "warning"],
  ["lifecycle/not-negotiated", V2025_06_18, "error"],
  ["tools/name", V2025_06_18, undefined],
  ["tools/name", V2025_11_25, "warning"],
  ["stdio/noise", V2025_03_26, "error"],
  ["schema/output-not-object", V2026_07_28, undefined],
])("%s in %s is %s", async (id, revision, severity) => {
  const { findings } = await play(id, CASES[id][2], revision);
  expect(findings.find((finding) => finding.id === id)?.severity).toBe(severity);
});

test("100,000 rows become one finding with a count, and each row keeps its own", { timeout: 120_000 }, async () => {
  const talk = new Talk(V2025_11_25);
  const rows = Array.from({ length: 100_000 }, () => progress(talk, 1));
  const { findings } = await checkTrace(talk.trace);
  expect(findings).toMatchObject([{ id: "progress/unknown-token", count: 100_000 }]);
  expect(await rowFindings(talk.trace, talk.trace.log.exchangeOf(rows[70_000]))).toMatchObject([
    { evidence: [rows[70_000]] },
  ]);
  progress(talk, 1);
  expect((await checkTrace(talk.trace)).findings[0].count).toBe(100_001);
});

test("a trace that starts late is not blamed for what it lacks", async () => {
  const talk = new Talk(V2025_11_25);
  talk.trace = new Trace();
  progress(talk, 1);
  talk.say({ id: 1, method: "roots/list" });
  talk.tell("message", { level: "info", data: "a" });
  expect((await checkTrace(talk.trace)).findings).toEqual([]);
});

test.each([
  [V2025_11_25, (t, params) => t.say({ id: "e", method: "elicitation/create", params }), "params"],
  [
    V2026_07_28,
    (t, params) =>
      t.use({ resultType: "input_required", inputRequests: { a: { method: "elicitation/create", params } } }),
    "result.inputRequests.a.params",
  ],
])("in %s a form with a nested object does not fit the types", async (revision, ask, place) => {
  const talk = new Talk(revision);
  ask(talk, { message: "m", requestedSchema: { type: "object", properties: { a: { type: "object" } } } });
  const { findings } = await checkTrace(talk.trace);
  expect(findings.find(({ id }) => id === "sdk/rejects-message").message).toContain(`because ${place}`);
});

test("the 202 for the client's answer is not taken for that of a request", async () => {
  const talk = new Talk(V2025_11_25);
  talk.say({ id: "a", method: "roots/list" });
  talk.http(talk.frame("out", { id: "a", result: { roots: [] } }), { status: 202, headers: {} });
  expect((await checkTrace(talk.trace)).findings).toEqual([]);
});

test("advice stays apart, and ids are ignored exactly or by their start", () => {
  const findings = ["advice/a", "advice/ab", "tools/name"].map((id) => ({ id, severity: "warning", message: "" }));
  const ids = (ignored) =>
    ["findings", "advice", "outcomes"].map((key) => checkReport([{ findings }], ignored)[key].map(({ id }) => id));
  expect(ids(["advice/a"])).toEqual([["tools/name"], ["advice/ab"], []]);
  expect(ids(["advice/*"])).toEqual([["tools/name"], [], []]);
});

test.each([
  ["https://modelcontextprotocol.io/specification", true],
  ["https://modelcontextprotocol.io.example/", false],
  ["javascript:alert(1)", false],
  [7, false],
])("a link in a trace file, %s, is kept: %s", (link, isKept) => {
  const finding = { id: "a/b", severity: "info", message: "", fix: "", evidence: [], link };
  const event = readStoredEvent(JSON.stringify({ seq: 0, t: 0, type: "finding", finding }));
  expect(event.finding.link).toBe(isKept ? link : undefined);
});
