import type { Finding } from "../core/base/finding";
import { answerOf } from "../core/client/answer";
import { asString, toPlain } from "../core/json/value";
import type { SessionState } from "../core/client/session-state";
import type { Tab } from "../ui/state/tab/tab";
import type { LoupeEventMap } from "./api";

function emit<Name extends keyof LoupeEventMap>(target: Element, name: Name, detail: LoupeEventMap[Name]["detail"]) {
  target.dispatchEvent(new CustomEvent(name, { detail, bubbles: true, composed: true }));
}

export const emitError = (target: Element, { id, message, fix }: Finding): void =>
  emit(target, "loupe-error", { id, message, fix });

/** Tells the page of a tab's connects, results and errors. Returns what stops that. */
export function reportTo(target: Element, tab: Tab): () => void {
  function onState({ client, server, failure, status }: SessionState, before?: SessionState) {
    if (client && server && client !== before?.client)
      emit(target, "loupe-connect", { name: asString(server.info.name), revision: server.revision });
    if (failure && status === "failed" && status !== before?.status) emitError(target, failure.finding);
  }
  // The connection may be one that another embed made.
  onState(tab.session.state.getState());
  const stops = [
    tab.session.state.subscribe(onState),
    tab.runs.all.subscribe((runs, before) => {
      for (const { first, last, failure } of runs.filter(({ id, running }) => !running && before[id]?.running)) {
        if (failure) emitError(target, failure);
        if (failure || !first || !last?.response) continue;
        const { result, error } = answerOf(first, last) ?? {};
        emit(target, "loupe-result", {
          method: first.method,
          name: first.target,
          result: toPlain(result),
          error: toPlain(error),
          text: last.response.event.text,
        });
      }
    }),
  ];
  return () => stops.forEach((stop) => stop());
}
