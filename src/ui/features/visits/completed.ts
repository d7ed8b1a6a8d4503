import { createStore } from "zustand/vanilla";
import { at, type Json } from "../../../core/json/value";
import { perTab } from "../../state/tab/per-tab";

/** The params of the URL elicitation that was last completed. An unknown or repeated id is ignored, as it must be. */
export const completedVisit = perTab((tab) => {
  const completed = createStore<Json | undefined>(() => undefined);
  const asked = new Map<Json | undefined, Json | undefined>();
  const { session } = tab;
  tab.onClose(
    session.inputs.waiting.subscribe((requests, before) => {
      for (const { params } of requests.filter((request) => !before.includes(request)))
        if (at(params, "elicitationId") !== undefined) asked.set(at(params, "elicitationId"), params);
    }),
  );
  tab.onClose(
    session.onNotification((method, params) => {
      if (method !== "notifications/elicitation/complete" || !asked.has(at(params, "elicitationId"))) return;
      completed.setState(asked.get(at(params, "elicitationId")), true);
      asked.delete(at(params, "elicitationId"));
    }),
  );
  return completed;
});
