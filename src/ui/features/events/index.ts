import { offersEvents } from "../../../core/client/extensions/events";
import { onDemand } from "../../kit/on-demand";
import type { Feature } from "../../state/tab/feature";

export const events: Feature = {
  section: {
    id: "events",
    label: "Events",
    group: "use",
    appliesTo: ({ session }) => offersEvents(session.state.getState().server?.capabilities),
    Pane: onDemand(async () => (await import("./events-pane")).EventsPane),
  },
};
