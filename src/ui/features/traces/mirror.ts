import { LIST_KINDS, type ListKind } from "../../../core/client/protocol/lists";
import { seenTasks } from "../../../core/client/extensions/tasks/seen";
import { at } from "../../../core/json/value";
import type { Exchange } from "../../../core/trace/exchange";
import { readMessage } from "../../../core/trace/messages";
import { queriesOf } from "../../state/tab/lists";
import type { Run } from "../../state/tab/runs";
import { itemKey, type Tab } from "../../state/tab/tab";
import { createStore } from "zustand/vanilla";
import { perTab } from "../../state/tab/per-tab";
import type { Finding } from "../../../core/base/finding";
import { recordedPages, recordedList, recordedServer } from "../../../core/client/protocol/recorded";
import { TRACE } from "../../../core/base/catalogue/trace";

const MIRROR_MS = 250;
const CALLS = new Map<string, ListKind>([
  ["tools/call", "tools"],
  ["resources/read", "resources"],
  ["prompts/get", "prompts"],
]);

/** How far a tab's trace has been read. */
export const readingOf = perTab(() =>
  createStore(() => ({ format: "", reading: true, live: false, findings: [] as Finding[] })),
);

/** Shows a trace's server, lists and results in a tab's panes, as the trace grows. Returns what does so at once. */
export function mirrorTrace(tab: Tab): () => void {
  const { trace, state } = tab.session;
  const lastPages = new Map<ListKind, Exchange | undefined>();
  const runs = new Map<Exchange, Run>();
  const tasks = seenTasks(trace);
  let timer: ReturnType<typeof setTimeout> | undefined;

  function fillForm(item: string, { request }: Exchange) {
    tab.drafts.set(item, at(readMessage(request)?.params, "arguments") ?? {});
  }

  function runOf(exchange: Exchange, kind: ListKind): Run {
    const known = runs.get(exchange);
    const running = exchange.outcome === "pending" && readingOf(tab).getState().reading;
    const last = tasks.byCall.get(exchange)?.outcome ?? exchange;
    if (known?.running === running && known.last === last) return known;
    const item = itemKey(kind, exchange.target);
    if (kind !== "resources") fillForm(item, exchange);
    const failure = exchange.response
      ? undefined
      : (exchange.findings.at(-1) ?? { ...UNANSWERED, evidence: [exchange.seq] });
    const run = { id: known?.id ?? runs.size, item, running, first: exchange, last, failure };
    runs.set(exchange, run);
    return run;
  }

  function mirror() {
    clearTimeout(timer);
    timer = undefined;
    for (const kind of LIST_KINDS) {
      const last = recordedPages(trace, kind).at(-1);
      if (last !== lastPages.get(kind)) queriesOf(tab.session).setQueryData([kind], recordedList(trace, kind));
      lastPages.set(kind, last);
    }
    tasks.catchUp();
    const all = trace.log.exchanges.flatMap((exchange) => {
      const kind = exchange.kind === "request" && exchange.dir === "out" && CALLS.get(exchange.method);
      return kind ? [runOf(exchange, kind)] : [];
    });
    tab.runs.all.setState(all, true);
    const { revision = "", ...introduction } = recordedServer(trace);
    state.setState({ status: "closed", server: { ...introduction, revision, transport: "trace", route: "direct" } });
  }

  state.setState({ status: "closed" });
  trace.subscribe(() => (timer ??= setTimeout(mirror, MIRROR_MS)));
  tab.view.subscribe(({ shownRun, loads }, before) => {
    if (shownRun === before.shownRun) return;
    const all = tab.runs.all.getState();
    // The item that is left shows its latest answer again.
    const left = all.findLast(({ item }) => item === all[before.shownRun ?? -1]?.item);
    for (const run of [left, all[shownRun ?? -1]]) if (run?.first) fillForm(run.item, run.first);
    tab.view.setState({ loads: loads + 1 });
  });
  return mirror;
}

const UNANSWERED = TRACE.finding(
  "trace/unanswered",
  "The trace has no answer to this request.",
  "The recording may have ended first.",
);
