import { createStore, type StoreApi } from "zustand/vanilla";
import type { Scenario } from "../../core/scenario/model";
import { notRun, runScenario, type Report, type StepResult } from "../../core/scenario/run";
import type { Tab } from "../tab/tab";

/** A tab's latest run, of the draft as it was in `text`. It goes on while another section is shown. */
type ScenarioRun = { text?: string; steps: StepResult[]; report?: Report; stop?: () => void };

const runs = new WeakMap<Tab, StoreApi<ScenarioRun>>();

export function runOf(tab: Tab): StoreApi<ScenarioRun> {
  const run = runs.get(tab) ?? createStore<ScenarioRun>(() => ({ steps: [] }));
  runs.set(tab, run);
  return run;
}

export async function start(tab: Tab, scenario: Scenario, text: string): Promise<void> {
  const run = runOf(tab);
  const stopping = new AbortController();
  run.setState({ text, steps: scenario.steps.map(notRun), stop: () => stopping.abort() }, true);
  const report = await runScenario(scenario, tab.session, {
    signal: stopping.signal,
    onStep: (result, index) => run.setState(({ steps }) => ({ steps: steps.with(index, result) })),
  });
  run.setState({ report, stop: undefined });
}
