import { error, FindingTable, warning } from "./table";

export const APPS = new FindingTable({
  "apps/bad-domain": warning("server"),
  "apps/csp-blocked": warning("browser"),
  "apps/display-mode": warning("server"),
  "apps/download": warning("server"),
  "apps/flood": error("server"),
  "apps/mime-type": warning("server"),
  "apps/no-storage": warning("loupe"),
  "apps/no-view": error("server"),
  "apps/sandbox-address": warning("loupe"),
  "apps/slow-teardown": warning("server"),
  "apps/tool-not-visible": error("server"),
});
