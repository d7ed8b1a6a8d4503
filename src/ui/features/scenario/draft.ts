import { createStore } from "zustand/vanilla";
import { toFailure, type Finding } from "../../../core/base/finding";
import { clip, formatCount, plural } from "../../../core/base/format";
import type { JsonObject } from "../../../core/json/value";
import { MAX_SCENARIO_BYTES, syntaxOf } from "../../../core/features/scenario/document";
import { stepsFromSchemas } from "../../../core/features/scenario/generate";
import type { Syntax } from "../../../core/features/scenario/model";
import { stepsFromRows } from "../../../core/features/scenario/record";
import { appendSteps, newScenario } from "../../../core/features/scenario/write";
import { MASK, maskText } from "../../../core/secrets";
import { secretsOfSettings } from "../../../core/client/settings/credentials";
import type { Exchange } from "../../../core/trace/exchange";
import { app } from "../../state/app/app-state";
import { download } from "../../kit/download";
import { readFileText } from "../../kit/read-file";
import { records } from "../../state/storage/records";
import { redactorOf } from "../../state/tab/redactor";
import type { Tab } from "../../state/tab/tab";
import { COMMON } from "../../../core/base/catalogue/common";
import { SCENARIO } from "../../../core/base/catalogue/scenario";
import { converted } from "./parser";

/** `file` is what was opened, until the text is edited: it is saved byte for byte. */
type Content = { text: string; name: string; file?: File };
type Draft = Content & { replaced?: Content; notice?: string; problem?: Finding };

const KEY = "scenario";
/** More steps at once would stall the editor. The command has no such limit. */
const MAX_ADDED = 1000;
const CAPPED = ` The page takes at most ${formatCount(MAX_ADDED)} of a kind at once; mcp-loupe generate takes all.`;

function restore(): Draft {
  const { text, name, masked } = (records.read(KEY) ?? {}) as Record<string, unknown>;
  return {
    text: typeof text === "string" ? text : "",
    name: typeof name === "string" ? name : "scenario",
    notice: masked ? `Secrets are not kept over a reload: they now read ${MASK}.` : undefined,
  };
}

/** One for the whole page, so that what is recorded in one tab can be run in another. */
export const draft = createStore<Draft>(restore);

draft.subscribe(({ text, name }, before) => {
  if (text === before.text && name === before.name) return;
  const configs = app.getState().tabs.map(({ view }) => view.getState().config);
  const kept = maskText(text, secretsOfSettings(configs));
  records.write(KEY, { text: kept, name, masked: kept.includes(MASK) });
});

export const edit = (text: string): void =>
  draft.setState({ text, file: undefined, notice: undefined, problem: undefined });

export function replace(content: Content): void {
  const { text, name, file } = draft.getState();
  draft.setState({ ...content, replaced: text.trim() ? { text, name, file } : undefined }, true);
}

const tooLarge = (subject: string) =>
  COMMON.failure("input/scenario", `${subject} over 5 MB.`, "Split it into several scenarios.");

async function attempt(action: () => Promise<void> | void) {
  try {
    await action();
  } catch (error) {
    draft.setState({ problem: toFailure(error).finding, notice: undefined });
  }
}

export const readDraft = (file: File): Promise<void> =>
  attempt(async () => {
    if (file.size > MAX_SCENARIO_BYTES) throw tooLarge(`${file.name} is`);
    const text = await readFileText(file);
    replace({ text, name: file.name.replace(/\.(json|ya?ml)$/i, ""), file });
  });

export function save(): void {
  const { text, name, file } = draft.getState();
  download(file?.name ?? `${name}.${syntaxOf(text).toLowerCase()}`, file ?? text);
}

export const convert = (syntax: Syntax): Promise<void> =>
  attempt(async () => {
    const { text, name } = draft.getState();
    if (syntax === syntaxOf(text)) return;
    const other = await converted(text, syntax);
    // What was typed in the meantime is not thrown away.
    if (draft.getState().text === text) replace({ text: other, name });
  });

function add(tab: Tab, steps: JsonObject[], remark: string) {
  const { text } = draft.getState();
  const longer = text.trim()
    ? appendSteps(text, steps)
    : newScenario(tab.view.getState().name || "Scenario", steps, "JSON");
  if (longer.length > MAX_SCENARIO_BYTES) throw tooLarge("With these steps the scenario would be");
  edit(longer);
  draft.setState({ notice: `Added ${plural(steps.length, "step")}.${remark}` });
}

export async function addRows(tab: Tab, rows: readonly Exchange[]): Promise<void> {
  await attempt(async () => {
    const steps = await stepsFromRows(tab.session.trace, rows, redactorOf(tab), MAX_ADDED);
    if (steps.length > 0) return add(tab, steps, steps.length === MAX_ADDED ? CAPPED : "");
    throw SCENARIO.failure(
      "scenario/nothing",
      "There is no answered request to repeat.",
      "Choose a call, read or list.",
      { source: "input" },
    );
  });
  tab.view.setState({ section: "scenarios" });
}

export const generate = (tab: Tab, destructive: boolean): Promise<void> =>
  attempt(async () => {
    const { steps, leftOut, withUrl, unfit } = await stepsFromSchemas(tab.session.client, destructive, MAX_ADDED);
    const isCapped = steps.length + leftOut.length + withUrl.length + unfit.length > MAX_ADDED;
    const without = (names: string[], why: string) =>
      names.length > 0 ? ` Left out, as ${why}: ${clip(names.join(", "), 300)}.` : "";
    const remark =
      without(leftOut, "they may be destructive, or change the outside world") +
      without(withUrl, "they may fetch a URL") +
      without(unfit, "no fitting arguments were found") +
      (isCapped ? CAPPED : "");
    add(tab, steps, ` Their arguments are samples: look them over.${remark}`);
  });
