import { error, FindingTable, warning } from "./table";

export const REFERENCE = new FindingTable({
  "docs/foreign-file": error("input"),
  "docs/local-address": warning("input"),
  "docs/masked": warning("input"),
  "docs/no-examples": warning("input"),
  "docs/no-region": error("input"),
  "docs/not-listed": warning("input"),
  "docs/stale": error("input"),
});
