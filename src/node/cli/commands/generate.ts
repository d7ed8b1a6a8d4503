import { existsSync } from "node:fs";
import { plural } from "../../../core/base/format";
import { asString, type JsonObject } from "../../../core/json/value";
import { stepsFromSchemas } from "../../../core/features/scenario/generate";
import { stepsFromRows } from "../../../core/features/scenario/record";
import { newScenario } from "../../../core/features/scenario/write";
import { Redactor } from "../../../core/trace/redact/redactor";
import { EXIT, usageError } from "../../terminal/exit";
import { defineCommand, EXAMPLE_URL } from "../flags/command";
import { textFlag, toggle, type ValuesOf } from "../flags/flag";
import { SESSION_FLAGS, targetOperand } from "../flags/target";
import { writeOutput } from "../files/output";
import { withTarget } from "../session/session";
import { namesServer } from "../session/target";
import { note, print } from "../../terminal/print";
import { readTraceFile } from "../files/trace-file";

type Draft = { name: string; steps: JsonObject[] };

const FLAGS = {
  ...SESSION_FLAGS,
  out: textFlag("-o, --out <FILE>", "where to write it (default: stdout); JSON if the name ends in .json"),
  force: toggle("--force", "replace that file if it exists"),
  destructive: toggle(
    "--destructive",
    "also write steps for tools that may be destructive or change the outside world",
  ),
  trace: textFlag("--trace <FILE>", "in place of TARGET: repeat a trace's requests and expect its answers"),
};

type Flags = ValuesOf<typeof FLAGS>;

export default defineCommand({
  operands: { target: targetOperand() },
  flags: FLAGS,
  examples: [`generate -o smoke.yaml ${EXAMPLE_URL}`, "generate --trace good.mcp.jsonl -o smoke.yaml"],
  json: "the scenario as JSON, in place of YAML.",
  async run({ target }, flags) {
    const { out, trace } = flags;
    if (out !== undefined && existsSync(out) && !flags.force)
      throw usageError(`${out} exists.`, "Add --force to replace it.");
    if (trace !== undefined && namesServer(target, flags))
      throw usageError("Both a trace and a server are given.", "Give one.");
    const { name, steps } = trace === undefined ? await fromServer(target, flags) : await fromTrace(trace);
    const text = newScenario(name, steps, flags.json || /\.json$/i.test(out ?? "") ? "JSON" : "YAML");
    if (out === undefined) print(text);
    else {
      await writeOutput(out, text);
      note(`Wrote ${plural(steps.length, "step")} to ${out}.`);
    }
    return EXIT.ok;
  },
});

async function fromServer(target: string | undefined, flags: Flags): Promise<Draft> {
  return withTarget(target, flags, async ({ client, state }) => {
    const { steps, leftOut, withUrl, unfit } = await stepsFromSchemas(client, flags.destructive === true);
    const tell = (names: string[], why: string) =>
      names.length > 0 && note(["yellow", "left out: "], `${names.join(", ")}. ${why}`);
    tell(leftOut, "They may be destructive, or change the outside world; --destructive adds them.");
    tell(withUrl, "They may fetch a URL; add steps with one that you choose.");
    tell(unfit, "No arguments were found that fit their schemas; write these steps by hand.");
    return { name: asString(state.getState().server?.info.name) || "Scenario", steps };
  });
}

async function fromTrace(file: string): Promise<Draft> {
  const { trace } = await readTraceFile(file);
  const steps = await stepsFromRows(trace, trace.log.exchanges, new Redactor());
  if (steps.length === 0) throw usageError(`${file} has no answered request to repeat.`, "Record some calls first.");
  return { name: "Recorded scenario", steps };
}
