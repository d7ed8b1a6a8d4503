import { useStore } from "zustand";
import { onDemand } from "../../kit/on-demand";
import { useTab } from "../../state/tab/context";
import type { Feature } from "../../state/tab/feature";
import { completedVisit } from "./completed";

const CompletedNotice = onDemand(async () => (await import("./notice")).CompletedNotice);

/** Tells when the server says that a page, which it asked the user to open, has done its work. */
export const visits: Feature = {
  onServerTab: (tab) => void completedVisit(tab),
  Notice: function VisitNotice() {
    const params = useStore(completedVisit(useTab()));
    return params && <CompletedNotice params={params} />;
  },
};
