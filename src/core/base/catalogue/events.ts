import { error, FindingTable, info, warning } from "./table";

export const EVENTS = new FindingTable({
  "events/closed": info("server"),
  "events/refused": error("server"),
  "events/silent": warning("server"),
  "events/terminated": error("server"),
});
