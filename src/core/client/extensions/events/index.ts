import { isModern, reserved } from "../../../base/spec/revisions";
import { at, type Json } from "../../../json/value";
import type { Extension } from "../../protocol/extension";

const ID = reserved("events");

export const EVENT_LIST = { method: "events/list", field: "events", key: "name" };

export const offersEvents = (capabilities: Json | undefined): boolean =>
  at(capabilities, "extensions", ID) !== undefined;

/** Things that happen on a server, which a client polls for or is sent on a stream. */
export const events: Extension = {
  id: ID,
  methods: { pattern: /^events\/(?!list$)/, nameField: "name" },
  errorCodes: [-32023, -32024, -32025, -32026, -32027],
  list: EVENT_LIST,
  declare: (_, revision) => (isModern(revision) ? { extensions: { [ID]: {} } } : undefined),
  listens: (capabilities) => ({
    eventsListChanged: at(capabilities, "extensions", ID, "listChanged") === true || undefined,
  }),
  checks: ({ log }) =>
    log.exchanges.some(({ method }) => method.includes("events/"))
      ? import("./rules").then(({ EVENT_CHECKS }) => EVENT_CHECKS)
      : undefined,
};
