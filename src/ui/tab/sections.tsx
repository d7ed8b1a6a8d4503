import type { ComponentType } from "react";
import type { ListKind } from "../../core/client/lists";
import { Browser } from "../browse/browser";
import { onDemand } from "../kit/on-demand";

type Section = { id: string; label: string; Pane: ComponentType };

const list = (id: ListKind, label: string): Section => ({ id, label, Pane: () => <Browser kind={id} /> });

export const SECTIONS: Section[] = [
  list("tools", "Tools"),
  list("resources", "Resources"),
  list("templates", "Templates"),
  list("prompts", "Prompts"),
  { id: "console", label: "Console", Pane: onDemand(async () => (await import("../console/console")).Console) },
  {
    id: "authorization",
    label: "Authorization",
    Pane: onDemand(async () => (await import("../auth/authorization-pane")).AuthorizationPane),
  },
  { id: "doctor", label: "Doctor", Pane: onDemand(async () => (await import("../doctor/doctor")).DoctorPane) },
  { id: "server", label: "Server", Pane: onDemand(async () => (await import("../connection/server-pane")).ServerPane) },
];
